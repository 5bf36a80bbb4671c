// The background process that writes and queries all indexes of one database.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WORKER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WORKER_H_

namespace rockhop::postgres {

// Its process's body. It returns when the process is to end in good order, and throws otherwise.
void RunWorker();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WORKER_H_
