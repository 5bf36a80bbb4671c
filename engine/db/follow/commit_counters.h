// How a writer tells the readers in other processes of its commits: by a few counters in a small
// file that all of them map. Looking for news is one load, and the writer never waits for a reader.
//
// The file is never synced. So its counters count only while a writer is there, or once they
// change.

#ifndef ROCKHOP_ENGINE_DB_FOLLOW_COMMIT_COUNTERS_H_
#define ROCKHOP_ENGINE_DB_FOLLOW_COMMIT_COUNTERS_H_

#include <atomic>
#include <optional>

#include "engine/base/io/folder_marks.h"
#include "engine/db/folder/folder.h"

namespace rockhop {

struct CommitCounters {
  uint64_t count = 0;         // Rises when there is something to catch up with.
  uint64_t acknowledged = 0;  // The last commit that a reader must have.
  uint64_t checkpoint = 0;    // The segment that follows the last one.
  uint64_t slow_commit = 0;   // The last that is better had from a checkpoint than from the log.
  uint64_t repairs = 0;       // Each has cut the log.
  uint64_t removals = 0;      // Attempts to destroy or to overwrite the index.
  uint64_t unfinished = 0;    // 1 from a writer's start until it has ended in good order.
};

// The contents of a new index's kNewsFile.
std::string FirstCommitCounters(uint64_t identity);

// The mapped file.
class CommitCounterFile {
 public:
  // It stays absent if there is none, or none for this identity where that is given.
  CommitCounterFile(const HeldFolder& folder, std::optional<uint64_t> identity, bool writable);
  CommitCounterFile(const CommitCounterFile&) = delete;
  ~CommitCounterFile();

  bool present() const { return words_ != nullptr; }
  uint64_t count() const { return words_[kCount].load(); }
  // All zeros if it is absent.
  CommitCounters Read() const;
  // Both need the index's lock. Only Post raises the count.
  void Set(const CommitCounters& posted);
  void Post(const CommitCounters& posted) {
    Set(posted);
    ++words_[kCount];
  }

 private:
  static constexpr size_t kCount = 1;  // After the identity.

  std::atomic<uint64_t>* words_ = nullptr;
};

// Both do nothing if the folder has no news. No writer may be open.
void PostRepair(const HeldFolder& folder);
// It leaves the count, so that readers go on with the files that they have.
void PostRemoval(const HeldFolder& folder);

// Who has the index open, in any process.
class OpenerLocks {
 public:
  enum Role : uint64_t { kWriter, kReader };

  explicit OpenerLocks(const HeldFolder& folder) : marks_(folder) {}

  // A writer does so once its news is true.
  void Join(Role role) const { marks_.Hold(role); }
  bool HasAnother(Role role) const { return marks_.HeldByAnother(role); }

 private:
  FolderMarks marks_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_FOLLOW_COMMIT_COUNTERS_H_
