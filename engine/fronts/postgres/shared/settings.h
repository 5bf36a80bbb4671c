// The server's settings that begin with "rockhop.".

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SETTINGS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SETTINGS_H_

#include <chrono>
#include <cstdint>
#include <optional>

namespace rockhop::postgres {

void DefineSettings();

// In bytes, for all indexes together.
uint64_t TotalMemory();
// The budget of every index, if the administrator has set one in place of shares.
std::optional<uint64_t> FixedBudget();
int Threads();
std::chrono::milliseconds MaxStaleness();
// Nothing if the administrator has left it to Rockhop.
std::optional<int> MaxIndexes();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SETTINGS_H_
