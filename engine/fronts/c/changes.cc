// The C API: changes and upkeep.

#include "engine/base/text.h"
#include "engine/fronts/c/handles.h"
#include "rockhop/feed.h"

using namespace rockhop;     // NOLINT(google-build-using-namespace)
using namespace rockhop::c;  // NOLINT(google-build-using-namespace)

namespace {

class VisitingSink final : public EdgeSink {
 public:
  explicit VisitingSink(std::function<int(rockhop_key, rockhop_key, uint64_t)> visit)
      : visit_(std::move(visit)) {}

  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    return Guard([&] { GoOn(visit_(ToC(source), ToC(target), weight.micros())); });
  }
  Status AddVertex(const Key& key) override { return AddEdge(key, key, {}); }

 private:
  std::function<int(rockhop_key, rockhop_key, uint64_t)> visit_;
};

}  // namespace

extern "C" {

rockhop_batch* rockhop_batch_new(void) { return new (std::nothrow) rockhop_batch; }
void rockhop_batch_free(rockhop_batch* batch) { delete batch; }
void rockhop_batch_clear(rockhop_batch* batch) {
  if (batch != nullptr) batch->batch.Clear();
}

int rockhop_batch_insert_edge(rockhop_batch* batch, rockhop_key source, rockhop_key target,
                              uint64_t weight) {
  return Call([&] {
    Check(Given(batch)->batch.InsertEdge(Of(source), Of(target), Length::Micros(weight)).status());
  });
}

int rockhop_batch_set_weight(rockhop_batch* batch, rockhop_key source, rockhop_key target,
                             uint64_t weight) {
  return Call([&] {
    Check(Given(batch)->batch.SetWeight(Of(source), Of(target), Length::Micros(weight)).status());
  });
}

int rockhop_batch_insert_vertex(rockhop_batch* batch, rockhop_key key) {
  return Call([&] { Check(Given(batch)->batch.InsertVertex(Of(key)).status()); });
}

int rockhop_batch_remove_edge(rockhop_batch* batch, rockhop_key source, rockhop_key target) {
  return Call([&] { Check(Given(batch)->batch.RemoveEdge(Of(source), Of(target)).status()); });
}

int rockhop_batch_remove_vertex(rockhop_batch* batch, rockhop_key key) {
  return Call([&] { Check(Given(batch)->batch.RemoveVertex(Of(key)).status()); });
}

int rockhop_batch_set_position(rockhop_batch* batch, uint64_t position) {
  return Call([&] { Check(Given(batch)->batch.SetPosition(position).status()); });
}

int rockhop_write(rockhop_db* db, const rockhop_options* options, const rockhop_batch* batch,
                  int* applied) {
  return Call([&] {
    const bool done = Check(Of(db)->Write(Given(batch)->batch, Of(options).settings.write));
    if (applied != nullptr) *applied = done ? 1 : 0;
  });
}

int rockhop_apply_files(rockhop_db* db, const rockhop_options* options, const char* const* files,
                        size_t count, uint64_t* rows) {
  FeedSummary so_far;
  const int code = Call([&] {
    const std::shared_ptr<Db> held = Of(db);
    const Settings& settings = Of(options).settings;
    ReadOptions reading = settings.ForChanges(held->GetIndexOptions());
    reading.progress = Cancelling(options);
    FeedOptions feeding = settings.ForFeed();
    feeding.committed = [&](const FeedSummary& summary) { so_far = summary; };
    const auto read = [&](EdgeSink& sink) {
      return ReadEdges(PathsOf(files, count), reading, sink);
    };
    so_far = Check(Apply(*held, read, feeding));
  });
  if (rows != nullptr) *rows = so_far.rows;
  return code;
}

uint64_t rockhop_position(const rockhop_db* db) { return db != nullptr ? db->db->Position() : 0; }

int rockhop_checkpoint(rockhop_db* db) {
  return Call([&] { Check(Of(db)->Checkpoint()); });
}

int rockhop_backup(rockhop_db* db, const char* path) {
  return Call([&] { Check(Of(db)->Backup(Given(path))); });
}

int rockhop_rebuild(rockhop_db* db, const rockhop_options* options) {
  return Call(
      [&] { Check(Of(db)->RebuildWith(Of(options).settings.ForRebuild(Cancelling(options)))); });
}

int rockhop_run_upkeep(rockhop_db* db, const rockhop_options* options) {
  return Call([&] { Check(Of(db)->RunUpkeep(Cancelling(options))); });
}

int rockhop_metrics(rockhop_db* db, int format, int (*take)(void*, const char*), void* context) {
  return Call([&] {
    if (format != ROCKHOP_PROMETHEUS && format != ROCKHOP_JSON)
      Fail(Code::kInvalidArgument, "the format is ROCKHOP_PROMETHEUS or ROCKHOP_JSON");
    const Metrics metrics = Check(Of(db)->GetMetrics());
    const std::string text = format == ROCKHOP_JSON ? ToJson(metrics) : ToPrometheus(metrics);
    GoOn(Given(take)(context, text.c_str()));
  });
}

int rockhop_verify(rockhop_db* db) {
  return Call([&] { Check(Of(db)->Verify()); });
}

int rockhop_export(rockhop_db* db, int (*visit)(void*, rockhop_key, rockhop_key, uint64_t),
                   void* context) {
  return Call([&] {
    VisitingSink sink([&](rockhop_key source, rockhop_key target, uint64_t weight) {
      return Given(visit)(context, source, target, weight);
    });
    Check(Of(db)->Export(sink));
  });
}

int rockhop_stat(rockhop_db* db, const char* name, uint64_t* value) {
  return Call([&] {
    Figures figures = FiguresOf(Of(db)->GetCounters(), Of(db)->GetRecovery());
    if (!figures.contains(Given(name))) figures = FiguresOf(Check(Of(db)->GetStats()));
    if (!figures.contains(name))
      Fail(Code::kInvalidArgument, "there is no figure {}", Excerpt(name));
    *Given(value) = figures.at(name);
  });
}

}  // extern "C"
