// For a host whose processes each keep an index in step with some other store of the same edges, as
// the SQLite extension does. None of them is its writer for long.

#ifndef ROCKHOP_SHARED_DB_H_
#define ROCKHOP_SHARED_DB_H_

#include <memory>
#include <string>

#include "rockhop/db.h"

namespace rockhop {

// How a SharedDb stands to its folder.
struct Standing {
  // It has commits that the log lacks. It neither follows nor writes the log until it is reopened.
  bool unlogged = false;
  bool removed = true;  // The path may have another index by now.
};

// It takes the index's lock for one write at a time, and sees the commits of other processes only
// when it asks. Db::Write is refused.
class ROCKHOP_EXPORT SharedDb : public Db {
 public:
  static Result<std::unique_ptr<SharedDb>> Open(const std::string& path,
                                                const Options& options = {});

  virtual Status CatchUp(const QueryOptions& options) = 0;
  // Commits a batch that was made for the graph as this Db has it, without a sync. Returns false,
  // with nothing changed, if another process is writing or has written since. Code::kInUse says
  // that the graph has moved on to another process's commits instead.
  virtual Result<bool> TryWriteNext(const Batch& batch) = 0;
  // Applies a batch in this process alone. Its position may be an earlier one.
  virtual Status WriteUnlogged(const Batch& batch) = 0;
  virtual Standing GetStanding() const = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_SHARED_DB_H_
