// Keeps what Rockhop has done to a server out of the way of the statements that come later.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_UTILITY_HOOK_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_UTILITY_HOOK_H_

namespace rockhop::postgres {

void WatchUtilityStatements();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_UTILITY_HOOK_H_
