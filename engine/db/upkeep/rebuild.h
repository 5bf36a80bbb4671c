// A rebuild beside commits. It loads a new store from one version, which also numbers the vertices
// afresh. The log holds keys and not numbers, so a second replica can then replay the commits
// since. One rename makes the new store the index's, and one version makes the replica the one in
// use.
//
// Invariant: from its start to its end the log keeps every commit since that version, so the index
// is whole with either store.

#ifndef ROCKHOP_ENGINE_DB_UPKEEP_REBUILD_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_REBUILD_H_

#include <atomic>
#include <memory>
#include <optional>

#include "engine/db/upkeep/writer_access.h"
#include "engine/load/workspace.h"

namespace rockhop {

// Commits pause for so many times as long as they took, while a rebuild cannot gain on them.
using Slowdown = std::atomic<int>;

// For one thread, and one at a time. Everything throws.
class Rebuild {
 public:
  // One that nobody has asked for leaves half of the threads to the host.
  enum class Cause { kAsked, kWear };

  // Takes the version. `options` must outlive it.
  Rebuild(const WriterAccess& writer, const RebuildOptions& options, Cause cause,
          Slowdown& slowdown);
  Rebuild(const Rebuild&) = delete;
  // Leaves nothing behind, if it has not switched.
  ~Rebuild();

  // If it throws, the index is as it was.
  void Build();
  // Requires: Build has returned, and no checkpoint runs meanwhile. If it fails once the store may
  // have been switched, writes are refused.
  void Switch(bool warm);

 private:
  // The sequence numbers that the writer and the replay had reached at some time.
  struct Pace {
    Clock::time_point time;
    uint64_t committed = 0;
    uint64_t replayed = 0;
  };

  void Start(Committer& committer);
  void RequireRoom(const GraphInfo& info) const;
  size_t ChooseLoan(const GraphInfo& info) const;
  bool MayGoOn(const Progress& step);
  void Load();
  uint64_t LastSequence() const;
  void KeepPace();
  void ReplayBesideCommits(uint64_t last, const std::function<void()>& poll);
  void CatchUp(const std::function<void()>& poll);
  void TakeOver(const WrittenCheckpoint& written, bool warm);

  const WriterAccess& writer_;
  const RebuildOptions& options_;
  const Cause cause_;
  Slowdown& slowdown_;
  SharedState* shared_ = nullptr;
  Reporter reporter_;
  uint64_t disk_reserve_ = 0;
  Clock::time_point next_look_at_disk_;
  Pace pace_;
  Meta start_;  // The options, and the place in the log.
  std::optional<Versions::Guest> guest_;
  std::optional<FrozenGraph> frozen_;
  std::unique_ptr<Store> store_;
  std::unique_ptr<Replica> replica_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_REBUILD_H_
