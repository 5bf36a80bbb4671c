// What workers and loaders have in common. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_BACKGROUND_PROCESS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_BACKGROUND_PROCESS_H_

#include "engine/fronts/postgres/shared/boundary.h"
#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {

// What such a process is for.
struct Assignment {
  IndexId id;               // A worker's has only the database.
  uint64_t generation = 0;  // A loader's. It does nothing if the index has gone on to another.
};

// Of a process that runs the module's function rockhop_KIND.
BackgroundWorker DescribeProcess(const char* kind);

// One that this process has started. Its start and its end set the latch.
class ChildProcess {
 public:
  bool IsRunning();

  // Returns false if the server has no room for it. Requires: none is running.
  bool Start(const char* kind, const Assignment& assignment);
  // It does not wait.
  void Stop() const;

 private:
  BackgroundWorkerHandle* handle_ = nullptr;
};

// The rest are for the process itself.

Assignment OwnAssignment();

// From now on a request to stop raises an error, and sets ShutdownRequestPending. `at_exit` runs
// however the process ends, after it has let go of its slot.
void ConnectToDatabase(Oid database, pg_on_exit_callback at_exit);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_BACKGROUND_PROCESS_H_
