#include "engine/db/upkeep/checkpointing.h"

#include <optional>

#include "engine/base/process/process.h"
#include "engine/storage/rocks/store_folders.h"

namespace rockhop {

void CheckpointWriter(const WriterAccess& writer, CheckpointNeed least_need) {
  const Clock::time_point start = Clock::now();
  Store* store = nullptr;
  std::optional<FrozenGraph> frozen;
  // It has the old checkpoint, whose closing no commit should wait for.
  UnstoredChanges changes;
  CheckpointNotes notes{};
  writer([&](Committer& committer) {
    committer.CheckWritable();
    Replica& replica = committer.replica();
    if (committer.checkpoint_need() < least_need) return;
    if (replica.graph().info() == replica.checkpoint().graph) return;
    SharedState& shared = committer.shared();
    notes = {committer.RollLog(), shared.wear.waste()};
    replica.Mark();
    changes = replica.graph().Unstored();
    frozen.emplace(shared, PageAccess::kForWholePages);
    store = &shared.store;
  });
  if (store == nullptr) return;

  const std::function<void()> poll = [] {
    if (ExitRequested()) Fail(Code::kCancelled, "the process is exiting");
  };
  const Status status = Guard([&] {
    store->StartWriting();
    const WrittenCheckpoint written =
        WriteCheckpoint(frozen->graph(), changes, notes, *store, &poll);
    frozen.reset();
    const std::shared_ptr<const CheckpointReader> checkpoint = store->OpenCheckpoint();
    writer([&](Committer& committer) {
      committer.AdoptCheckpoint(checkpoint, written, Clock::now() - start);
    });
    changes = {};
    RemoveNeedlessFiles(writer);
  });
  if (!status.ok() && status.code() != Code::kCancelled) RefuseWrites(writer, status);
  Check(status);
}

bool RemoveNeedlessFiles(const WriterAccess& writer) {
  const IndexFolder* folder = nullptr;
  uint64_t first_needed = 0;
  writer([&](Committer& committer) {
    committer.CheckWritable();
    folder = &committer.shared().folder;
    first_needed = committer.first_needed_segment();
  });
  wal::DropSegmentsBefore(folder->log_files(), folder->log_path(), first_needed);
  return RemoveEarlierGenerations(folder->held());
}

}  // namespace rockhop
