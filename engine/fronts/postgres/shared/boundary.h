// Where the server's errors, which are long jumps, meet C++'s exceptions.
//
// Invariant: every call that may raise a server's error is inside Call, and every function that the
// server calls has its body inside Enter. So no jump passes a destructor, and no exception passes
// the server. Only a rollback cleans up after a server's error, so it is raised again or its
// subtransaction is rolled back.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_BOUNDARY_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_BOUNDARY_H_

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "engine/fronts/postgres/shared/versions.h"

namespace rockhop::postgres {

// An error of the server's, on its way through C++.
struct ServerError {
  ErrorData* data;
};

// An error of ours that has an SQLSTATE. Its message is in the database's encoding.
struct Refusal {
  int sqlstate;
  std::string message;
};

template <class... Args>
[[noreturn]] void Refuse(int sqlstate, fmt::format_string<Args...> format, Args&&... args) {
  throw Refusal{sqlstate, fmt::format(format, std::forward<Args>(args)...)};
}

// What the exception that is being handled says.
Refusal DescribeException();

void CatchServerError(void (*work)(void*), void* context);

// Runs `work`, which may not throw or make anything that has a destructor. Throws a ServerError.
template <class Work, class Value = std::invoke_result_t<Work>>
Value Call(Work work) {
  if constexpr (std::is_void_v<Value>) {
    CatchServerError([](void* context) { (*static_cast<Work*>(context))(); }, &work);
  } else {
    static_assert(std::is_trivially_destructible_v<Value>);
    Value value{};
    Call([&] { value = work(); });
    return value;
  }
}

// Keeps the exception that is being handled, for RaiseKeptException.
void KeepException() noexcept;
[[noreturn]] void RaiseKeptException();

// Runs `work`, and raises what it throws as an error of the server's.
template <class Work>
auto Enter(Work work) {
  try {
    return work();
  } catch (...) {
    KeepException();
  }
  RaiseKeptException();
}

inline void CheckForInterrupts() {
  if (INTERRUPTS_PENDING_CONDITION()) Call(ProcessInterrupts);
}

// For any thread, and also while interrupts are held. On the process's own thread it answers the
// server's barriers, for which DROP DATABASE and DROP TABLESPACE wait in every process.
bool IsCancelled();

// `level` is below ERROR.
void Report(int level, const std::string& message);

// If `work` fails, this undoes it and returns why. It throws if the statement is cancelled.
std::optional<Refusal> TryInSubtransaction(const std::function<void()>& work);

// A process without a client begins and ends its own transactions.
template <class Work>
void InTransaction(Work work) {
  Call(SetCurrentStatementStartTimestamp);
  Call(StartTransactionCommand);
  work();
  Call(CommitTransactionCommand);
}

// Frees what the server allocates during `work`, which would otherwise stay until the statement or
// the transaction ends.
template <class Work>
void WithScratchMemory(Work work) {
  MemoryContext callers = CurrentMemoryContext;
  MemoryContext scratch = Call([&] {
    return AllocSetContextCreateInternal(callers, "Rockhop scratch", ALLOCSET_SMALL_SIZES);
  });
  MemoryContextSwitchTo(scratch);
  work();
  MemoryContextSwitchTo(callers);
  Call([&] { MemoryContextDelete(scratch); });
}

// Until the process's latch is set, or for so long. It then takes in signals.
void Rest(std::chrono::milliseconds time);

}  // namespace rockhop::postgres

// Defines a function for SQL. The body that follows has `fcinfo`, and may throw.
#define ROCKHOP_SQL_FUNCTION(name)                          \
  static Datum name##_body(FunctionCallInfo fcinfo);        \
  extern "C" {                                              \
  PG_FUNCTION_INFO_V1(name);                                \
  PGDLLEXPORT Datum name(FunctionCallInfo fcinfo) {         \
    return Enter([fcinfo] { return name##_body(fcinfo); }); \
  }                                                         \
  }                                                         \
  static Datum name##_body(FunctionCallInfo fcinfo)

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_BOUNDARY_H_
