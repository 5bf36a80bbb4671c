// The background process that is an index's one writer.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WORKER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WORKER_H_

#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {

BackgroundWorker DescribeWorker(const IndexId& id);

// Its process's body. It returns when the process is to end in good order, and throws otherwise.
void RunWorker();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_WORKER_H_
