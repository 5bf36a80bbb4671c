#include "engine/fronts/postgres/worker/background_process.h"

#include <sys/resource.h>

#include "engine/fronts/postgres/shared/filter.h"

namespace rockhop::postgres {
namespace {

// Whatever the database or the server has set.
constexpr std::pair<const char*, const char*> kProcessSettings[] = {
    {"default_transaction_isolation", "read committed"},
    {"default_transaction_read_only", "off"},
    {"lock_timeout", "0"},
    {"row_security", "off"},
    {"jit", "off"}};

// An error, unlike the server's own way to end a process, unwinds the stack and closes the indexes.
void StopWithAnError(int signal) {
  SignalHandlerForShutdownRequest(signal);
  StatementCancelHandler(signal);
}

// The server keeps files open up to the limit that it started with, and cannot see the library's.
// So the process takes the highest limit that it may have, and sets a share aside too.
void MakeRoomForDescriptors() {
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
  const int share = max_safe_fds / 3 * 2;
  for (int reserved = 0; reserved < share; ++reserved) ReserveExternalFD();
}

}  // namespace

BackgroundWorker DescribeProcess(const char* kind) {
  BackgroundWorker process{};
  process.bgw_flags = BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION;
  process.bgw_start_time =
      kStandbysCanDecode ? BgWorkerStart_ConsistentState : BgWorkerStart_RecoveryFinished;
  process.bgw_restart_time = BGW_NEVER_RESTART;
  strlcpy(process.bgw_type, fmt::format("rockhop {}", kind).c_str(), BGW_MAXLEN);
  strlcpy(process.bgw_name, process.bgw_type, BGW_MAXLEN);
  strlcpy(process.bgw_library_name, "rockhop", BGW_MAXLEN);
  strlcpy(process.bgw_function_name, fmt::format("rockhop_{}", kind).c_str(), BGW_MAXLEN);
  return process;
}

bool ChildProcess::IsRunning() {
  if (handle_ == nullptr) return false;
  pid_t process = 0;
  if (Call([&] { return GetBackgroundWorkerPid(handle_, &process); }) != BGWH_STOPPED) return true;
  pfree(std::exchange(handle_, nullptr));
  return false;
}

bool ChildProcess::Start(const char* kind, const Assignment& assignment) {
  const IndexId& id = assignment.id;
  const std::string subject = id.number != 0 ? id.Name() : fmt::format("database {}", id.database);
  BackgroundWorker process = DescribeProcess(kind);
  process.bgw_notify_pid = MyProcPid;
  strlcpy(process.bgw_name, fmt::format("rockhop {} for {}", kind, subject).c_str(), BGW_MAXLEN);
  std::memcpy(process.bgw_extra, &assignment, sizeof assignment);
  return Call([&] {
    MemoryContext callers = MemoryContextSwitchTo(TopMemoryContext);
    const bool started = RegisterDynamicBackgroundWorker(&process, &handle_);
    MemoryContextSwitchTo(callers);
    return started;
  });
}

void ChildProcess::Stop() const {
  if (handle_ != nullptr) TerminateBackgroundWorker(handle_);
}

Assignment OwnAssignment() {
  Assignment assignment;
  std::memcpy(&assignment, MyBgworkerEntry->bgw_extra, sizeof assignment);
  return assignment;
}

void ConnectToDatabase(Oid database, pg_on_exit_callback at_exit) {
  Call([&] {
    on_shmem_exit(at_exit, 0);
    pqsignal(SIGHUP, SignalHandlerForConfigReload);
    pqsignal(SIGTERM, StopWithAnError);
    BackgroundWorkerUnblockSignals();
    BackgroundWorkerInitializeConnectionByOid(database, InvalidOid, BGWORKER_BYPASS_ALLOWCONN);
    for (const auto& [name, value] : kProcessSettings)
      SetConfigOption(name, value, PGC_SUSET, PGC_S_OVERRIDE);
    for (const auto& [name, value] : kFilterSettings)
      SetConfigOption(name, value, PGC_SUSET, PGC_S_OVERRIDE);
  });
  MakeRoomForDescriptors();
}

}  // namespace rockhop::postgres
