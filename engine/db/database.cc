// The Db that users hold. It finds this process's Instance, keeps a call from waiting for the one
// that it interrupted, and turns exceptions into statuses.

#include "engine/db/database.h"

#include <atomic>

#include "engine/base/process/machine.h"
#include "engine/db/follow/log_reading.h"
#include "engine/db/instance.h"
#include "engine/db/process_instance.h"
#include "engine/db/read/inspect.h"
#include "engine/db/read/version_stream.h"
#include "engine/db/running_call.h"
#include "engine/db/verify/verify.h"

namespace rockhop {
namespace {

// So many pairs of a batch go to a thread at a time.
constexpr size_t kPairsPerShare = 128;
// How often opening starts again because the index was replaced meanwhile.
constexpr int kMostReplacements = 8;

Status StatusOf(const Status& status) { return status; }
template <class Value>
Status StatusOf(const Result<Value>& result) {
  return result.status();
}

QueryOptions NoFartherThan(Length distance, QueryOptions options) {
  options.max = std::min(distance, options.max.value_or(distance));
  return options;
}

class Database final : public InspectableDb {
 public:
  Database(const HeldFolder& folder, Access access, const Options& options,
           const Environment& environment)
      : environment_(environment),
        instances_(folder, access, options, environment_),
        index_options_(instances_.Get()->index_options()) {}

  ~Database() override { static_cast<void>(Close()); }

  Result<Answer> Distance(const Key& source, const Key& target,
                          const QueryOptions& options) override {
    return Query(options,
                 [&](Instance& index) { return index.Read(options).Between(source, target); });
  }

  Result<std::vector<Answer>> Distances(std::span<const KeyPair> pairs,
                                        const QueryOptions& options) override {
    return Query(options, [&](Instance& index) {
      std::vector<Answer> answers(pairs.size());
      std::atomic<size_t> next = 0;
      const auto answer_shares = [&] {
        for (size_t first; (first = next.fetch_add(kPairsPerShare)) < pairs.size();) {
          for (const size_t end = std::min(pairs.size(), first + kPairsPerShare); first < end;) {
            first += index.Read(options).Between(pairs.subspan(first, end - first),
                                                 std::span(answers).subspan(first));
          }
        }
      };
      const size_t threads =
          std::clamp<size_t>(pairs.size() / kPairsPerShare, 1, ThreadsFor(options));
      RunInParallel(threads, [&](size_t /*part*/) {
        const RunningCall on_this_thread(this, RunningCall::kQuery);
        const Status status = Guard(answer_shares);
        if (!status.ok()) next = pairs.size();
        Check(status);
      });
      return answers;
    });
  }

  Result<std::vector<Answer>> DistancesFrom(const Key& source, std::span<const Key> targets,
                                            const QueryOptions& options) override {
    return Query(options, [&](Instance& index) {
      std::vector<Answer> answers(targets.size());
      for (size_t done = 0; done < targets.size();) {
        done += index.Read(options).From(source, targets.subspan(done),
                                         std::span(answers).subspan(done));
      }
      return answers;
    });
  }

  Result<Path> ShortestPath(const Key& source, const Key& target,
                            const QueryOptions& options) override {
    return Query(options,
                 [&](Instance& index) { return index.Read(options).ShortestPath(source, target); });
  }
  Result<std::vector<KeyEdge>> PathEdges(const Key& source, const Key& target,
                                         const QueryOptions& options) override {
    return Query(options,
                 [&](Instance& index) { return index.Read(options).PathEdges(source, target); });
  }
  Result<Path> ShortestCycle(const Key& key, const QueryOptions& options) override {
    return Query(options, [&](Instance& index) { return index.Read(options).ShortestCycle(key); });
  }
  Result<bool> Contains(const Key& key) override {
    return Query({}, [&](Instance& index) { return index.Read({}).Contains(key); });
  }
  Result<Bounds> DistanceBounds(const Key& source, const Key& target) override {
    return Query({},
                 [&](Instance& index) { return index.Read({}).DistanceBounds(source, target); });
  }
  Result<std::vector<Neighbour>> Neighbours(const Key& key, Follow follow) override {
    return Query({}, [&](Instance& index) { return index.Read({}).Neighbours(key, follow); });
  }
  Result<uint64_t> Degree(const Key& key, Follow follow) override {
    return Query({}, [&](Instance& index) { return index.Read({}).Degree(key, follow); });
  }

  Result<uint64_t> CountShortestPaths(const Key& source, const Key& target,
                                      const QueryOptions& options) override {
    return Query(options,
                 [&](Instance& index) { return index.Read(options).CountPaths(source, target); });
  }
  Result<std::vector<KeyDistance>> Nearest(const Key& source, std::span<const Key> targets,
                                           size_t k, const QueryOptions& options) override {
    return Query(options,
                 [&](Instance& index) { return index.Read(options).Nearest(source, targets, k); });
  }
  NewStream<std::vector<Key>> ShortestPaths(const Key& source, const Key& target,
                                            const QueryOptions& options) override {
    return OpenStream<std::vector<Key>>(
        options, [&](Reader& reader) { return ProducePaths(reader, source, target); });
  }
  NewStream<KeyDistance> Within(const Key& centre, Length distance, Follow follow,
                                const QueryOptions& options) override {
    return OpenStream<KeyDistance>(NoFartherThan(distance, options), [&](Reader& reader) {
      return ProduceBall(reader, centre, follow);
    });
  }
  NewStream<NearestSource> WithinAny(std::span<const Key> sources, Length distance, Follow follow,
                                     const QueryOptions& options) override {
    return OpenStream<NearestSource>(NoFartherThan(distance, options), [&](Reader& reader) {
      return ProduceSourceBall(reader, sources, follow);
    });
  }
  NewStream<TreeVertex> ShortestPathTree(std::span<const Key> sources, Length distance,
                                         Follow follow, const QueryOptions& options) override {
    return OpenStream<TreeVertex>(NoFartherThan(distance, options), [&](Reader& reader) {
      return ProduceTree(reader, sources, follow);
    });
  }
  NewStream<Path> KShortestPaths(const Key& source, const Key& target, uint64_t k,
                                 const QueryOptions& options) override {
    QueryOptions limited = options;
    limited.limit = std::min(k, options.limit.value_or(k));
    return OpenStream<Path>(limited,
                            [&](Reader& reader) { return ProduceKPaths(reader, source, target); });
  }
  NewStream<Answer> Matrix(std::vector<Key> sources, std::vector<Key> targets,
                           const QueryOptions& options) override {
    return OpenStream<Answer>(options, [&](Reader& /*reader*/) {
      return ProduceMatrix(std::move(sources), std::move(targets), ThreadsFor(options), this);
    });
  }
  NewStream<Key> Vertices(const QueryOptions& options) override {
    return OpenStream<Key>(options, [](Reader& /*reader*/) { return ProduceVertices(); });
  }
  NewStream<KeyEdge> Edges(const QueryOptions& options) override {
    return OpenStream<KeyEdge>(options, [](Reader& /*reader*/) { return ProduceEdges(); });
  }

  Result<bool> Write(const Batch& batch, const WriteOptions& options) override {
    return Call(RunningCall::kExclusive, {},
                [&](Instance& index) { return index.Write(batch, options); });
  }

  size_t MaxBatchCost() const override { return environment_.budget.batch; }

  Status Rebuild(const std::optional<LandmarkOptions>& landmarks,
                 const ProgressCallback& progress) override {
    return RebuildWith({landmarks, progress});
  }

  Status RebuildWith(const RebuildOptions& options) override {
    RebuildOptions until_closed = options;
    until_closed.progress = UntilClosed(options.progress);
    return WithUpkeep([&](Upkeep& upkeep) { upkeep.RebuildNow(until_closed); });
  }

  Status RunUpkeep(const ProgressCallback& progress) override {
    return Call(RunningCall::kExclusive, {}, [&](Instance& index) {
      if (index.is_reader()) return;
      index.WithUpkeep([&](Upkeep& upkeep) { upkeep.RunDue(UntilClosed(progress)); });
    });
  }

  Status Checkpoint() override {
    return WithUpkeep([](Upkeep& upkeep) { upkeep.Checkpoint(); });
  }

  Result<Metrics> GetMetrics() override {
    return Query({}, [](Instance& index) { return index.metrics(); });
  }

  Status Backup(const std::string& path) override {
    return Call(RunningCall::kExclusive, {}, [&](Instance& index) { index.Backup(path); });
  }

  Status Verify(const ProgressCallback& progress) override {
    const auto verify = [&](SharedState& shared, Replica& replica) {
      Reporter reporter(UntilClosed(progress));
      Meta checkpoint;
      CheckLogSound(ReadWholeLog(shared.folder, shared.store, checkpoint,
                                 [](const wal::Commit& /*commit*/) {}),
                    shared.folder.path());
      VerifyGraph(replica.graph(), shared.environment, shared.space, reporter);
    };
    return Call(RunningCall::kExclusive, {}, [&](Instance& index) { index.WithStoreKept(verify); });
  }

  Status Inspect(const std::function<void(GraphWriter&)>& look) override {
    return BetweenCommits(
        [&](SharedState& /*shared*/, Replica& replica) { look(replica.graph()); });
  }

  Revision GetRevision() const override { return ReportOr(&Instance::revision, Revision()); }

  Status Export(EdgeSink& sink) override {
    return Call(RunningCall::kExclusive, {}, [&](Instance& index) { index.Read({}).Export(sink); });
  }

  Status CatchUp(const QueryOptions& options) override {
    return Call(RunningCall::kQuery, options, [&](Instance& index) { index.CatchUp(options); });
  }

  Result<bool> TryWriteNext(const Batch& batch) override {
    return Call(RunningCall::kExclusive, {},
                [&](Instance& index) { return index.TryWriteNext(batch); });
  }

  Status WriteUnlogged(const Batch& batch) override {
    return Call(RunningCall::kExclusive, {}, [&](Instance& index) { index.WriteUnlogged(batch); });
  }

  Standing GetStanding() const override { return ReportOr(&Instance::standing, Standing()); }

  Result<Stats> GetStats() override {
    return Call(RunningCall::kExclusive, {}, [&](Instance& index) {
      Stats stats;
      index.BetweenCommits([&](SharedState& shared, Replica& replica) {
        stats = DescribeGraph(replica.graph());
        stats.disk_bytes = shared.folder.held().files().TreeSize(shared.folder.path());
        stats.format_version = shared.folder.version();
      });
      stats.replaced = instances_.IsReplaced(index);
      stats.metrics = index.metrics();
      return stats;
    });
  }

  uint64_t Position() const override { return ReportOr<uint64_t>(&Instance::position, 0); }
  Counters GetCounters() const override { return ReportOr(&Instance::counters, Counters()); }
  Recovery GetRecovery() const override { return ReportOr(&Instance::recovery, Recovery()); }
  IndexOptions GetIndexOptions() const override {
    return ReportOr(&Instance::index_options, index_options_);
  }

  Status Close() override {
    if (RunningCall::On(this) == nullptr) return Guard([&] { instances_.Close(); });
    instances_.BeginClosing();
    return {};
  }

 private:
  // A callback of the conditions runs only on the thread that asks.
  int ThreadsFor(const QueryOptions& options) const {
    return options.conditions.keep ? 1 : environment_.threads;
  }

  // Runs `work` on `index`, which is set to the latest instance if it is null.
  template <class Work, class Outcome = OutcomeOf<std::invoke_result_t<Work, Instance&>>>
  Outcome CallOn(std::shared_ptr<Instance>& index, RunningCall::Kind kind,
                 const QueryOptions& options, Work work) {
    const RunningCall* const outer = RunningCall::On(this);
    Outcome outcome = Guard([&] {
      if (outer != nullptr && !outer->Admits(kind)) {
        Fail(Code::kInvalidArgument,
             "the index was called from inside another call on it, by a callback or a signal "
             "handler; that may only close it");
      }
      const RunningCall running(this, kind);
      if (!index) index = outer == nullptr ? instances_.Latest() : instances_.Get();
      if (index->closing()) Check(ClosedStatus());
      index->CheckNotPoisoned();
      if (outer == nullptr) index->Refresh(options);
      return work(*index);
    });
    if (!outcome.ok() && index && IsFailedCheck(StatusOf(outcome)))
      index->Poison(StatusOf(outcome));
    // The commits are in the log, so nothing is lost if this fails.
    if (outer == nullptr && index && index->closing()) static_cast<void>(Close());
    return outcome;
  }

  template <class Work>
  OutcomeOf<std::invoke_result_t<Work, Instance&>> Call(RunningCall::Kind kind,
                                                        const QueryOptions& options, Work work) {
    std::shared_ptr<Instance> latest;
    return CallOn(latest, kind, options, work);
  }

  template <class Work>
  Result<std::invoke_result_t<Work, Instance&>> Query(const QueryOptions& options, Work work) {
    return Call(RunningCall::kQuery, options, work);
  }

  template <class Row, class Make>
  NewStream<Row> OpenStream(const QueryOptions& options, Make make) {
    std::shared_ptr<Instance> held;
    return CallOn(held, RunningCall::kQuery, options,
                  [&](Instance& index) -> std::unique_ptr<RowStream<Row>> {
                    const QueryRunner run = [this, held](const QueryOptions& later,
                                                         const auto& work) mutable {
                      return CallOn<const std::function<void(Instance&)>&>(
                          held, RunningCall::kQuery, later, work);
                    };
                    return std::make_unique<VersionStream<Row>>(index, options, run, make);
                  });
  }

  Status BetweenCommits(const std::function<void(SharedState&, Replica&)>& work) {
    return Call(RunningCall::kExclusive, {}, [&](Instance& index) { index.BetweenCommits(work); });
  }

  Status WithUpkeep(const std::function<void(Upkeep&)>& work) {
    return Call(RunningCall::kExclusive, {}, [&](Instance& index) { index.WithUpkeep(work); });
  }

  template <class Value, class Getter>
  Value ReportOr(Getter getter, Value fallback) const {
    const Result<Value> value = Guard([&]() -> Value {
      if (RunningCall::On(this) != nullptr) return std::invoke(getter, instances_.Get());
      // What is known will do if it cannot follow.
      static_cast<void>(Guard([&] { instances_.Latest()->Refresh({}); }));
      return std::invoke(getter, instances_.Get());
    });
    return value.ok() ? *value : fallback;
  }

  // `progress` may be called on a thread that the call has started.
  ProgressCallback UntilClosed(const ProgressCallback& progress) {
    if (!progress) return {};
    return [this, &progress](const Progress& step) {
      const RunningCall on_this_thread(this, RunningCall::kExclusive);
      return progress(step) && !instances_.closing();
    };
  }

  const Environment environment_;
  ProcessInstance instances_;
  // As of opening.
  const IndexOptions index_options_;
};

std::unique_ptr<Database> OpenDatabase(const std::string& path, Access access,
                                       const Options& options, const Environment& environment) {
  for (int replacements = 0; replacements <= kMostReplacements; ++replacements) {
    const HeldFolder folder = HoldIndexFolder(environment.files, path);
    auto db =
        Guard([&] { return std::make_unique<Database>(folder, access, options, environment); });
    const Result<bool> whole = Guard([&] { return folder.files().Exists(folder / kIdentityFile); });
    const bool emptied = db.status().code() != Code::kNotFound && whole.ok() && !*whole;
    const bool replaced = emptied || !folder.IsAt(environment.files, path);
    // A reader may have the index of a moment ago. A writer's commits would be lost with it.
    if (!replaced || (db.ok() && access == Access::kRead)) return Check(std::move(db));
  }
  Fail(Code::kInUse, "{} is in use: it is being replaced again and again", path);
}

}  // namespace

std::unique_ptr<InspectableDb> OpenIndex(const std::string& path, const Options& options,
                                         const Environment& environment) {
  return OpenDatabase(path, options.read_only ? Access::kRead : Access::kWrite, options,
                      environment);
}

Result<std::unique_ptr<SharedDb>> SharedDb::Open(const std::string& path, const Options& options) {
  return Guard([&]() -> std::unique_ptr<SharedDb> {
    return OpenDatabase(path, Access::kTurns, options, Environment(options));
  });
}

Result<std::unique_ptr<Db>> Db::Open(const std::string& path, const Options& options) {
  return Guard(
      [&]() -> std::unique_ptr<Db> { return OpenIndex(path, options, Environment(options)); });
}

const char* Version() { return ROCKHOP_VERSION; }

}  // namespace rockhop
