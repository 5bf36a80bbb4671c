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

// Adds the classes of an open index and of its streams.
void DefineIndex(nb::module_& module);

}  // namespace rockhop::python

#endif  // ROCKHOP_ENGINE_FRONTS_PYTHON_INDEX_H_
