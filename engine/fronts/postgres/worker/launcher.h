// The background process that starts workers, starts them again, and removes what dropped indexes
// leave. It finds the indexes of a server that has just started by their slots and folders.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_LAUNCHER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_LAUNCHER_H_

namespace rockhop::postgres {

void RegisterLauncher();

// Its process's body. It returns when the process is to end, and throws on a failure.
void RunLauncher();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_LAUNCHER_H_
