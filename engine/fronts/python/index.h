#ifndef ROCKHOP_ENGINE_FRONTS_PYTHON_INDEX_H_
#define ROCKHOP_ENGINE_FRONTS_PYTHON_INDEX_H_

#include <map>
#include <string>

#include "engine/base/settings.h"
#include "engine/fronts/python/released.h"

namespace rockhop::python {

using NamedOptions = std::map<std::string, std::string>;

Settings ToSettings(const NamedOptions& names);
// Each condition is as --where takes it.
Settings WithConditions(const NamedOptions& names, const std::vector<std::string>& conditions);
// For reading inside `released`.
ReadOptions Reading(const Settings& settings, Released& released);

inline Follow Following(bool incoming) { return incoming ? Follow::kIncoming : Follow::kOutgoing; }

class Index {
 public:
  // Beside the options of Settings it takes keys=text.
  Index(const std::string& path, NamedOptions names);

  Db& db() { return *db_; }
  Spelling spelling();

  // Returns what `get` makes of the Db. That may wait for a commit, so it runs without the GIL.
  template <class Get>
  auto Report(Get get) {
    return Released().Run([&] { return Result<std::invoke_result_t<Get, Db&>>(get(*db_)); });
  }

 private:
  bool text_keys_;
  std::unique_ptr<Db> db_;
  std::optional<bool> weighted_;  // Nothing if another index may take its place.
};

// Adds the classes of an open index and of its streams.
void DefineIndex(nb::module_& module);
void DefineQueries(nb::class_<Index>& index);

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_INDEX_H_
