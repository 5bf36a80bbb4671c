#include "engine/storage/versions/versions.h"

#include <thread>

#include "engine/base/error.h"
#include "engine/base/mutex.h"

namespace rockhop {

Versions::Guest::Guest(Versions& versions) : versions_(versions) {
  const MutexLock lock(versions_.mutex_);
  ROCKHOP_ASSERT(!versions_.shut_out_);
  ++versions_.running_;
}

Versions::Guest::~Guest() {
  const MutexLock lock(versions_.mutex_);
  --versions_.running_;
}

Versions::Handle Versions::Acquire(const std::function<void()>& poll) {
  MutexLock lock(mutex_);
  while (shut_out_) {
    ++waiting_;
    let_in_.WaitBriefly(mutex_);
    --waiting_;
    if (!shut_out_) break;
    lock.Unlock();
    poll();
    lock.Lock();
  }
  Check(failure_);
  ++running_;
  ++versions_.back().users;
  return std::prev(versions_.end());
}

Versions::Handle Versions::Share(Handle version) {
  const MutexLock lock(mutex_);
  ROCKHOP_ASSERT(version->users > 0);
  ++running_;
  ++version->users;
  return version;
}

void Versions::Release(Handle version) {
  if (cache_.has_garbage()) cache_.CollectGarbage();
  MutexLock lock(mutex_);
  --version->users;
  if (version->users == 0 && &*version != &versions_.back()) {
    std::list<Version> unlinked = Unlink(version);
    lock.Unlock();
    Retire(std::move(unlinked));
    lock.Lock();
  }
  --running_;
}

std::list<Versions::Version> Versions::Unlink(Handle version) {
  std::list<Version> unlinked;
  unlinked.splice(unlinked.end(), versions_, version);
  return unlinked;
}

void Versions::Retire(std::list<Version> unlinked) {
  if (unlinked.empty()) return;
  cache_.EndEra(unlinked.front().era);
  cache_.CollectGarbage();
  unlinked.clear();
}

// The pauses let queries take the cache's lock.
void Versions::CollectGarbage(size_t pages) {
  constexpr std::chrono::microseconds kPause{50};
  for (size_t done = 0; done < pages && cache_.has_garbage();
       done += CacheWriter::kPagesCollected) {
    std::this_thread::sleep_for(kPause);
    cache_.CollectGarbage();
  }
}

bool Versions::TryShutOut() {
  if (cache_.has_garbage()) cache_.CollectGarbage();
  const MutexLock lock(mutex_);
  shut_out_ = running_ == 0 && !wanted() && !cache_.has_garbage();
  return shut_out_;
}

void Versions::OpenDoor() {
  shut_out_ = false;
  if (wanted()) let_in_.NotifyAll();
}

void Versions::LetIn() {
  const MutexLock lock(mutex_);
  OpenDoor();
}

void Versions::Publish(std::shared_ptr<const VersionState> state, size_t changed_pages) {
  MutexLock lock(mutex_);
  if (shut_out_) {
    versions_.back().state.swap(state);
    return OpenDoor();
  }
  lock.Unlock();
  std::list<Version> next = {{std::move(state), cache_.BeginEra()}};
  lock.Lock();
  failure_ = {};
  versions_.splice(versions_.end(), next);
  if (versions_.size() == 1) return;
  const auto previous = std::prev(versions_.end(), 2);
  std::list<Version> unlinked = previous->users == 0 ? Unlink(previous) : std::list<Version>();
  lock.Unlock();
  Retire(std::move(unlinked));
  CollectGarbage(2 * changed_pages);
}

void Versions::Refuse(const Status& failure) {
  const MutexLock lock(mutex_);
  failure_ = failure;
  OpenDoor();
}

}  // namespace rockhop
