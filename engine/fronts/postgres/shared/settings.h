// The server's settings that begin with "rockhop.".

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SETTINGS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SETTINGS_H_

#include <chrono>
#include <optional>

#include "rockhop/options.h"

namespace rockhop::postgres {

void DefineSettings();

Resources WorkerResources();
Resources ReaderResources();
int MaxReaders();
std::chrono::milliseconds MaxStaleness();
// Nothing if the administrator has left it to Rockhop.
std::optional<int> MaxIndexes();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SETTINGS_H_
