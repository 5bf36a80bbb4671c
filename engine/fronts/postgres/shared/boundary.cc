#include "engine/fronts/postgres/shared/boundary.h"

#include <unistd.h>

#include "engine/fronts/postgres/shared/message_encoding.h"

namespace rockhop::postgres {
namespace {

// Neither is on the stack, which the jump leaves.
ErrorData* kept_server_error = nullptr;
Refusal kept_refusal;

int SqlState(Code code) {
  switch (code) {
    case Code::kInvalidArgument:
    case Code::kUnknownVertex:
      return ERRCODE_INVALID_PARAMETER_VALUE;
    case Code::kInUse:
      return ERRCODE_OBJECT_IN_USE;
    case Code::kNotFound:
    case Code::kCorruption:
      return ERRCODE_INDEX_CORRUPTED;
    case Code::kIoError:
      return ERRCODE_IO_ERROR;
    case Code::kMemoryBudget:
      return ERRCODE_OUT_OF_MEMORY;
    case Code::kOverflow:
      return ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE;
    case Code::kCancelled:
      return ERRCODE_QUERY_CANCELED;
    default:
      return ERRCODE_INTERNAL_ERROR;
  }
}

}  // namespace

Refusal DescribeException() {
  try {
    throw;
  } catch (const ServerError& error) {
    return {error.data->sqlerrcode, error.data->message};
  } catch (const Refusal& refusal) {
    return refusal;
  } catch (...) {
    const Status status = Guard([] { throw; });
    std::string message = status.message();
    if (status.code() == Code::kMemoryBudget)
      message += " (the budget is a share of rockhop.memory)";
    return {SqlState(status.code()), ToDatabaseMessage(message)};
  }
}

void CatchServerError(void (*work)(void*), void* context) {
  MemoryContext callers = CurrentMemoryContext;
  ErrorData* volatile error = nullptr;
  PG_TRY();
  { work(context); }
  PG_CATCH();
  {
    MemoryContextSwitchTo(callers);
    error = CopyErrorData();
    FlushErrorState();
  }
  PG_END_TRY();
  if (error != nullptr) throw ServerError{error};
}

void KeepException() noexcept {
  kept_server_error = nullptr;
  try {
    try {
      throw;
    } catch (const ServerError& error) {
      kept_server_error = error.data;
    } catch (...) {
      kept_refusal = DescribeException();
      kept_refusal.message = ToClientMessage(kept_refusal.message);
    }
  } catch (const ServerError& error) {
    kept_server_error = error.data;
  } catch (const std::bad_alloc&) {
    kept_refusal = {ERRCODE_OUT_OF_MEMORY, "out of memory"};  // It is too short to allocate.
  }
}

void RaiseKeptException() {
  if (kept_server_error != nullptr) ReThrowError(kept_server_error);
  // The server knows better why a query was cancelled.
  if (kept_refusal.sqlstate == ERRCODE_QUERY_CANCELED) CHECK_FOR_INTERRUPTS();
  ereport(ERROR, errcode(kept_refusal.sqlstate), errmsg("%s", kept_refusal.message.c_str()));
  pg_unreachable();
}

bool IsCancelled() {
  if (ProcSignalBarrierPending != 0 && gettid() == MyProcPid) Call(ProcessProcSignalBarrier);
  return QueryCancelPending != 0 || ProcDiePending != 0;
}

void Report(int level, const std::string& message) {
  const std::string shown = ToClientMessage(message);
  Call([&] { ereport(level, errmsg("%s", shown.c_str())); });
}

std::optional<Refusal> TryInSubtransaction(const std::function<void()>& work) {
  MemoryContext callers_memory = CurrentMemoryContext;
  ResourceOwner callers_resources = CurrentResourceOwner;
  const auto end = [&](void (*how)()) {
    Call(how);
    MemoryContextSwitchTo(callers_memory);
    CurrentResourceOwner = callers_resources;
  };
  Call([] { BeginInternalSubTransaction(nullptr); });
  MemoryContextSwitchTo(callers_memory);
  try {
    work();
  } catch (...) {
    end(RollbackAndReleaseCurrentSubTransaction);
    const Refusal failure = DescribeException();
    if (failure.sqlstate == ERRCODE_QUERY_CANCELED) throw;
    return failure;
  }
  end(ReleaseCurrentSubTransaction);
  return std::nullopt;
}

void Rest(std::chrono::milliseconds time) {
  Call([&] {
    WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, time.count(),
              PG_WAIT_EXTENSION);
    ResetLatch(MyLatch);
    CHECK_FOR_INTERRUPTS();
    if (ConfigReloadPending == 0) return;
    ConfigReloadPending = 0;
    ProcessConfigFile(PGC_SIGHUP);
  });
}

}  // namespace rockhop::postgres
