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
  // Shared to call the const members and to query, and held exclusively for all else.
  SharedMutex& mutex() { return mutex_; }

  SharedDb* db() const { return db_.get(); }  // Null unless it is open.
  uint64_t position() const { return db_ ? db_->Position() : 0; }
  Standing standing() const { return db_ ? db_->GetStanding() : Standing(); }
  const std::optional<SchemaStamp>& stamp() const { return stamp_; }
  // Changes whenever an earlier comparison with the table may no longer hold. Never 0.
  uint64_t generation() const { return generation_; }

  // Opens it if need be, and takes what other processes have committed unless it is at `wanted`.
  // Leaves it closed if there is none that can be opened.
  void Follow(uint64_t wanted, const Options& options, BusyHandler& busy);
  void Close();
  // Makes way for a load, unless another process has just done so.
  void Discard();
  void Destroy(BusyHandler& busy);
  // Commits a batch that was made for the graph as it is here. While another process is ahead or
  // has its turn, this one applies the batch without logging it. Code::kInUse says to look again.
  Status WriteNext(const Batch& batch);
  // Takes it back to an earlier position, in this process alone.
  void GoBack(const Batch& batch);
  void SetStamp(const std::optional<SchemaStamp>& stamp);

 private:
  void Open(const Options& options);

  const std::string file_;
  const std::string folder_;
  const uint64_t forks_ = ForkCount();
  SharedMutex mutex_;
  std::unique_ptr<SharedDb> db_;
  uint64_t last_logged_ = 0;  // The position before its first unlogged commit.
  std::optional<SchemaStamp> stamp_;
  uint64_t generation_ = 1;
  bool damaged_ = false;
};

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_SHARED_INDEX_H_
