// Db::Load and Db::Open on a given Environment, for the library and its tests. Both throw.

#ifndef ROCKHOP_ENGINE_DB_DATABASE_H_
#define ROCKHOP_ENGINE_DB_DATABASE_H_

#include <memory>
#include <string>

#include "engine/db/environment.h"
#include "rockhop/db.h"

namespace rockhop {

class Draft;

// A Db whose pages can be looked at.
class InspectableDb : public Db {
 public:
  // Runs `look` between commits.
  virtual Status Inspect(const std::function<void(Draft&)>& look) = 0;
  // The number that the index was given when it was loaded.
  virtual uint64_t IndexIdentity() const = 0;
};

// How a SharedDb stands to its folder.
struct Standing {
  // It has commits that the log lacks. It neither follows nor writes the log until it is reopened.
  bool aside = false;
  bool removed = true;  // The path may have another index by now.
};

// A Db that several processes keep up with some other store of the same edges. Each has the index's
// lock for one write at a time, and sees the others' commits only when it asks.
class SharedDb : public InspectableDb {
 public:
  virtual Status CatchUp(const QueryOptions& options) = 0;
  // Applies a batch that was made for the graph as this Db has it. It is logged, without a sync,
  // unless another process is writing or has written since: then it is applied aside. Code::kInUse
  // says that the graph has moved on instead.
  virtual Status WriteNext(const Batch& batch) = 0;
  // Its position may be an earlier one.
  virtual Status WriteAside(const Batch& batch) = 0;
  virtual Standing GetStanding() const = 0;
};

std::unique_ptr<SharedDb> OpenSharedIndex(const std::string& path, const Options& options,
                                          const Environment& environment);

LoadSummary LoadIndex(const std::string& path, const EdgeSource& edges, const LoadOptions& options,
                      const Environment& environment);

std::unique_ptr<InspectableDb> OpenIndex(const std::string& path, const Options& options,
                                         const Environment& environment);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_DATABASE_H_
