// Db::Load and Db::Open on a given Environment, for the library and its tests. Both throw.

#ifndef ROCKHOP_ENGINE_DB_DATABASE_H_
#define ROCKHOP_ENGINE_DB_DATABASE_H_

#include <memory>
#include <string>

#include "engine/db/environment.h"
#include "rockhop/db.h"
#include "rockhop/shared_db.h"

namespace rockhop {

class GraphWriter;

// A Db whose pages can be looked at.
class InspectableDb : public SharedDb {
 public:
  // Runs `look` between commits.
  virtual Status Inspect(const std::function<void(GraphWriter&)>& look) = 0;
};

LoadSummary LoadIndex(const std::string& path, const EdgeSource& edges, const LoadOptions& options,
                      const Environment& environment);

std::unique_ptr<InspectableDb> OpenIndex(const std::string& path, const Options& options,
                                         const Environment& environment);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_DATABASE_H_
