#include "engine/store/versions.h"

#include <thread>

#include "engine/base/error.h"
#include "engine/base/waiting.h"

namespace rockhop {

Versions::Handle Versions::Acquire(const std::function<void()>& poll) {
  std::unique_lock lock(mutex_);
  while (shut_out_) {
    ++waiting_;
    let_in_.wait_for(lock, kPollInterval);
    --waiting_;
    if (!shut_out_) break;
    lock.unlock();
    poll();
    lock.lock();
  }
  Check(failure_);
  ++running_;
  ++versions_.back().users;
  return std::prev(versions_.end());
}

Versions::Handle Versions::Share(Handle version) {
  const std::lock_guard lock(mutex_);
  ++running_;
  ++version->users;
  return version;
}

void Versions::Release(Handle version) {
  if (cache_.needs_sweep()) cache_.Sweep();
  std::unique_lock lock(mutex_);
  if (--version->users == 0 && &*version != &versions_.back()) Retire(version, lock);
  --running_;
}

void Versions::Retire(Handle version, std::unique_lock<std::mutex>& lock) {
  std::list<Version> retired;
  retired.splice(retired.end(), versions_, version);
  lock.unlock();
  cache_.EndEra(version->era);
  cache_.Sweep();
  retired.clear();
  lock.lock();
}

// The pauses let queries take the cache's lock.
void Versions::FinishSweep() {
  constexpr std::chrono::microseconds kPause{50};
  while (cache_.needs_sweep()) {
    std::this_thread::sleep_for(kPause);
    cache_.Sweep();
  }
}

bool Versions::TryShutOut() {
  FinishSweep();
  const std::lock_guard lock(mutex_);
  shut_out_ = running_ == 0 && !wanted();
  return shut_out_;
}

void Versions::OpenDoor() {
  shut_out_ = false;
  if (wanted()) let_in_.notify_all();
}

void Versions::LetIn() {
  const std::lock_guard lock(mutex_);
  OpenDoor();
}

void Versions::Publish(const GraphState& state) {
  std::unique_lock lock(mutex_);
  if (shut_out_) {
    versions_.back().state = state;
    return OpenDoor();
  }
  lock.unlock();
  std::list<Version> next = {{state, cache_.BeginEra()}};
  lock.lock();
  failure_ = {};
  versions_.splice(versions_.end(), next);
  if (versions_.size() == 1) return;
  const auto previous = std::prev(versions_.end(), 2);
  if (previous->users == 0) Retire(previous, lock);
  lock.unlock();
  FinishSweep();
}

void Versions::Refuse(const Status& failure) {
  const std::lock_guard lock(mutex_);
  failure_ = failure;
  OpenDoor();
}

}  // namespace rockhop
