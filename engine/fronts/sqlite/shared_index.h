#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_SHARED_INDEX_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_SHARED_INDEX_H_

#include <memory>
#include <optional>
#include <string>

#include "engine/base/error.h"
#include "engine/base/mutex.h"
#include "engine/base/process/process.h"
#include "engine/fronts/sqlite/busy_handler.h"
#include "engine/fronts/sqlite/schema_stamp.h"
#include "rockhop/db.h"
#include "rockhop/shared_db.h"

namespace rockhop::sqlite {

// One index folder, open once for all the connections of this process. Everything throws.
class SharedIndex {
 public:
  // The index of a table in the database `file`. Without a file, a temporary one that is not
  // shared.
  static std::shared_ptr<SharedIndex> Of(const std::string& file, const std::string& table);

  SharedIndex(std::string file, std::string folder)
      : file_(std::move(file)), folder_(std::move(folder)) {}
  ~SharedIndex();

  const std::string& file() const { return file_; }
  const std::string& folder() const { return folder_; }
  // From the parent of a fork. It must not be used.
  bool inherited() const { return forks_ != ForkCount(); }
  // Held shared during a query.
  SharedMutex& mutex() const ROCKHOP_RETURNS(mutex_) { return mutex_; }

  SharedDb* db() const ROCKHOP_REQUIRES_SHARED(mutex_) {
    return db_.get();
  }  // Null unless it is open.
  uint64_t position() const ROCKHOP_REQUIRES_SHARED(mutex_) { return db_ ? db_->Position() : 0; }
  Standing standing() const ROCKHOP_REQUIRES_SHARED(mutex_) {
    return db_ ? db_->GetStanding() : Standing();
  }
  const std::optional<SchemaStamp>& stamp() const ROCKHOP_REQUIRES_SHARED(mutex_) { return stamp_; }
  // Changes whenever an earlier comparison with the table may no longer hold. Never 0.
  uint64_t generation() const ROCKHOP_REQUIRES_SHARED(mutex_) { return generation_; }

  // Opens it if need be, and takes what other processes have committed unless it is at `wanted`.
  // Leaves it closed if there is none that can be opened.
  void Follow(uint64_t wanted, const Options& options, BusyHandler& busy) ROCKHOP_REQUIRES(mutex_);
  void Close() ROCKHOP_REQUIRES(mutex_);
  // Makes way for a load, unless another process has just done so.
  void Discard() ROCKHOP_REQUIRES(mutex_);
  void Destroy(BusyHandler& busy) ROCKHOP_REQUIRES(mutex_);
  // Commits a batch that was made for the graph as it is here. While another process is ahead or
  // has its turn, this one applies the batch without logging it. Code::kInUse says to look again.
  Status WriteNext(const Batch& batch) ROCKHOP_REQUIRES(mutex_);
  // Takes it back to an earlier position, in this process alone.
  void GoBack(const Batch& batch) ROCKHOP_REQUIRES(mutex_);
  void SetStamp(const std::optional<SchemaStamp>& stamp) ROCKHOP_REQUIRES(mutex_);

 private:
  void Open(const Options& options) ROCKHOP_REQUIRES(mutex_);

  const std::string file_;
  const std::string folder_;
  const uint64_t forks_ = ForkCount();
  mutable SharedMutex mutex_;
  std::unique_ptr<SharedDb> db_ ROCKHOP_GUARDED_BY(mutex_);
  uint64_t last_logged_ ROCKHOP_GUARDED_BY(mutex_) =
      0;  // The position before its first unlogged commit.
  std::optional<SchemaStamp> stamp_ ROCKHOP_GUARDED_BY(mutex_);
  uint64_t generation_ ROCKHOP_GUARDED_BY(mutex_) = 1;
  bool damaged_ ROCKHOP_GUARDED_BY(mutex_) = false;
};

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_SHARED_INDEX_H_
