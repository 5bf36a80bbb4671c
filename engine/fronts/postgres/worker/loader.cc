#include "engine/fronts/postgres/worker/loader.h"

#include <filesystem>
#include <fstream>
#include <thread>

#include "engine/fronts/postgres/shared/memory_shares.h"
#include "engine/fronts/postgres/shared/preparation.h"
#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/worker/background_process.h"
#include "engine/fronts/postgres/worker/edge_tables.h"
#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {
namespace {

// Lets the server's interrupts through a call of the library, which may report on any thread.
class InterruptibleLoad {
 public:
  template <class Work>
  Status Run(Work work) {
    if (std::this_thread::get_id() != thread_) return {};
    try {
      work();
      return {};
    } catch (...) {
      thrown_ = std::current_exception();
      return {Code::kCancelled, "the load was stopped"};
    }
  }

  void Rethrow() const {
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  const std::thread::id thread_ = std::this_thread::get_id();
  std::exception_ptr thrown_;
};

Entry* loaded_entry = nullptr;  // In a loader's process.

// It has the two keys of each row. A zero, which no text of the server's holds, ends each key.
std::string BadRowsPath(const IndexId& id) { return id.Folder() + "/bad_rows"; }

// Each step is a transaction of its own, so that the exclusive locks of the first two are not held
// while a B-tree is built.
void PrepareForLoad(EdgeTables& tables) {
  const auto step = [&](const auto& work) {
    InTransaction([&] {
      tables.Refresh();
      Call([] { PushActiveSnapshot(GetTransactionSnapshot()); });
      work();
      Call(PopActiveSnapshot);
    });
  };
  step([] { UndoUnneededPreparations(); });
  step([&] { PrepareIdleIdentities(tables.shape()); });
  step([&] { PrepareIdleBtrees(tables.definition(), tables.shape()); });
}

uint64_t BytesOf(const Shape& shape) {
  uint64_t blocks = 0;
  for (const Member& member : shape.members) {
    Call([&] {
      Relation relation = try_table_open(member.table, AccessShareLock);
      if (relation == nullptr) return;
      blocks += RelationGetNumberOfBlocks(relation);
      table_close(relation, AccessShareLock);
    });
  }
  return blocks * BLCKSZ;
}

// Under the active snapshot. Returns false if the tables turn out to have another shape.
bool WriteIndex(const IndexId& id, EdgeTables& tables, uint64_t memory) {
  std::filesystem::remove_all(id.IndexPath());
  std::filesystem::create_directories(id.Folder());
  std::ofstream bad_rows(BadRowsPath(id));
  InterruptibleLoad load;
  LoadOptions options{{.memory = memory, .threads = Threads()}};
  options.directed = tables.definition().directed;
  options.weighted = tables.shape().weighted();
  options.progress = [&](const Progress& /*progress*/) {
    return load.Run(CheckForInterrupts).ok();
  };
  bool whole = false;
  const auto read = [&](EdgeSink& sink) {
    whole = tables.ReadAll([&](const KeyPair& ends, const Result<Length>& weight) {
      if (weight.ok()) return Check(sink.AddEdge(ends.source, ends.target, *weight));
      bad_rows << ends.source.ToString() << '\0' << ends.target.ToString() << '\0';
    });
  };
  const Result<LoadSummary> loaded = Db::Load(
      id.IndexPath(), [&](EdgeSink& sink) { return load.Run([&] { read(sink); }); }, options);
  load.Rethrow();
  Check(loaded.status());
  bad_rows.close();
  if (!bad_rows) Refuse(ERRCODE_IO_ERROR, "could not write {}", BadRowsPath(id));
  if (!whole) return false;
  Report(LOG, fmt::format("Rockhop index \"{}\": loaded {} edges in {:.1f} s",
                          tables.definition().name, loaded->edges, loaded->seconds));
  return true;
}

std::optional<Coverage> PrepareAndLoad(Entry& entry) {
  std::unique_ptr<EdgeTables> tables;
  InTransaction([&] { tables = std::make_unique<EdgeTables>(entry.id); });
  if (!RecoveryInProgress()) PrepareForLoad(*tables);
  std::optional<Coverage> coverage;
  InTransaction([&] {
    const uint64_t memory = ClaimMemory(entry, UsefulMemoryOfLoad(BytesOf(tables->shape())));
    WalSnapshot moment = WalSnapshot::Take();
    moment.clock.by_count = true;  // Only the worker knows whether the time will do.
    const uint64_t newest_xid = WideXid(moment.snapshot->xmax - 1);
    {
      const Registry registry;
      entry.RaiseNewestXid(newest_xid);
      entry.memory.budget = memory;
    }
    if (WriteIndex(entry.id, *tables, memory)) coverage = moment.CoverageOf(tables->shape());
    Call(PopActiveSnapshot);
  });
  return coverage;
}

void DetachLoader(int status, Datum /*argument*/) {
  {
    const Registry registry;
    if (status != 0 && ShutdownRequestPending == 0)
      loaded_entry->load.error.Set(
          {ERRCODE_INTERNAL_ERROR, "its load stopped; see the server's log"});
    loaded_entry->loader = 0;
    registry.WakeLauncher();
  }
  Registry::Announce();
}

}  // namespace

void LoadTables(Entry& entry) {
  LoadOutcome outcome;
  try {
    outcome.coverage = PrepareAndLoad(entry);
  } catch (const IndexIsGone&) {
    Call(AbortOutOfAnyTransaction);
  } catch (...) {
    if (ShutdownRequestPending != 0) throw;
    outcome.error.Set(DescribeException());
    Call(AbortOutOfAnyTransaction);
  }
  const Registry registry;
  entry.load = outcome;
}

void RunLoader() {
  const Assignment assignment = OwnAssignment();
  {
    const Registry registry;
    Entry* const entry = registry.Find(assignment.id);
    if (entry == nullptr || entry->dropped || entry->loader != 0) return;
    if (entry->standing.generation != assignment.generation) return;
    entry->loader = MyProcPid;
    loaded_entry = entry;
  }
  try {
    ConnectToDatabase(assignment.id.database, DetachLoader);
    LoadTables(*loaded_entry);
  } catch (...) {
    if (ShutdownRequestPending == 0) throw;
  }
}

void TakeBadRows(const IndexId& id, const std::function<void(const KeyPair&)>& visit) {
  std::ifstream file(BadRowsPath(id));
  std::string source;
  std::string target;
  while (std::getline(file, source, '\0') && std::getline(file, target, '\0'))
    visit({source, target});
  if (!file.eof()) Refuse(ERRCODE_IO_ERROR, "could not read {}", BadRowsPath(id));
  std::filesystem::remove(BadRowsPath(id));
}

}  // namespace rockhop::postgres
