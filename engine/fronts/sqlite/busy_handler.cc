#include "engine/fronts/sqlite/busy_handler.h"

namespace rockhop::sqlite {

// Before 3.41 SQLite tells of an interrupt only by failing a statement.
bool BusyHandler::Interrupted() {
  if (interrupted_ || std::this_thread::get_id() != thread_) return interrupted_;
  const Clock::time_point now = Clock::now();
  if (!asked_) asked_ = now;
  if (now - *asked_ < kInterval) return false;
  asked_ = now;
  interrupted_ = sqlite3_exec(host_, "SELECT 1", nullptr, nullptr, nullptr) == SQLITE_INTERRUPT;
  return interrupted_;
}

void BusyHandler::CheckInterrupt() {
  if (Interrupted()) Fail(Code::kCancelled, "interrupted");
}

bool BusyHandler::Wait() {
  if (!wait_left_) {
    Statement timeout(host_, "PRAGMA busy_timeout");
    wait_left_ = std::chrono::milliseconds(timeout.Step() ? timeout.Integer(0) : 0);
  }
  if (*wait_left_ <= Clock::duration::zero() || Interrupted()) return false;
  const Clock::time_point start = Clock::now();
  std::this_thread::sleep_for(kInterval);
  *wait_left_ -= Clock::now() - start;
  return true;
}

void BusyHandler::Watch(sqlite3* other, bool wait_when_busy) {
  constexpr int kInstructionsPerCheck = 10000;
  const auto stop = [](void* self) {
    return static_cast<BusyHandler*>(self)->Interrupted() ? 1 : 0;
  };
  sqlite3_progress_handler(other, kInstructionsPerCheck, stop, this);
  if (!wait_when_busy) return;
  const auto retry = [](void* self, int /*tries*/) {
    const Result<bool> waited = Guard([&] { return static_cast<BusyHandler*>(self)->Wait(); });
    return waited.ok() && *waited ? 1 : 0;
  };
  sqlite3_busy_handler(other, retry, this);
}

}  // namespace rockhop::sqlite
