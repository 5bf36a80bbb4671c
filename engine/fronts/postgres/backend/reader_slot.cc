#include "engine/fronts/postgres/backend/reader_slot.h"

#include <algorithm>

#include "engine/fronts/postgres/backend/waiting.h"

namespace rockhop::postgres {
namespace {

constexpr std::chrono::seconds kLongestWait{10};

// A permit that has been handed over has no index until its heir takes it.
void GiveUp(ReaderSlot& permit) { permit = {.holder = permit.heir}; }

bool IsInherited(const ReaderSlot& permit) {
  return permit.holder == MyProcPid && permit.id == IndexId();
}

void StopAsking() {
  {
    const Registry registry;
    for (ReaderSlot& permit : registry.permits()) {
      if (permit.heir == MyProcPid) permit.heir = 0;
      if (IsInherited(permit)) GiveUp(permit);
    }
  }
  Registry::Announce();
}

void AskForAnother(const Registry& registry) {
  ReaderSlot* oldest = nullptr;
  for (ReaderSlot& permit : registry.permits()) {
    if (permit.heir != 0 || permit.holder == 0 || permit.holder == MyProcPid) continue;
    if (oldest == nullptr || permit.last_use < oldest->last_use) oldest = &permit;
  }
  if (oldest == nullptr) return;
  oldest->heir = MyProcPid;
  Nudge(oldest->holder);
}

// A FATAL error ends the process without running destructors.
void GiveUpAllAtExit(int /*status*/, Datum /*argument*/) {
  StopAsking();
  const Registry registry;
  for (ReaderSlot& permit : registry.permits()) {
    if (permit.holder == MyProcPid) GiveUp(permit);
  }
}

}  // namespace

HeldPermit::HeldPermit(const IndexId& id) {
  static bool exit_is_watched = false;
  if (!std::exchange(exit_is_watched, true)) Call([] { on_shmem_exit(GiveUpAllAtExit, 0); });

  const auto take = [&](const Registry& registry) {
    const std::span<ReaderSlot> permits = registry.permits();
    auto found = std::ranges::find_if(permits, IsInherited);
    if (found == permits.end()) found = std::ranges::find(permits, 0, &ReaderSlot::holder);
    if (found == permits.end()) {
      if (std::ranges::count(permits, MyProcPid, &ReaderSlot::heir) == 0) AskForAnother(registry);
      return false;
    }
    permit_ = &*found;
    permit_->holder = MyProcPid;
    permit_->id = id;
    permit_->last_use = GetCurrentStatementStartTimestamp();
    return true;
  };
  const auto deadline = std::chrono::steady_clock::now() + kLongestWait;
  const auto ask_again = [&] {
    AskForAnother(Registry());
    return std::chrono::steady_clock::now() < deadline;
  };
  try {
    Await(take, ask_again);
  } catch (...) {
    StopAsking();
    throw;
  }
  StopAsking();
  if (permit_ == nullptr) {
    Refuse(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED,
           "too many open transactions are using Rockhop indexes; raise rockhop.max_readers");
  }
}

HeldPermit::~HeldPermit() {
  {
    const Registry registry;
    GiveUp(*permit_);
  }
  Registry::Announce();
}

// Others read `last_use` only under the exclusive lock.
bool HeldPermit::MayKeep(bool was_used) const {
  const Registry registry(LW_SHARED);
  if (was_used) permit_->last_use = GetCurrentStatementStartTimestamp();
  return permit_->heir == 0 && !permit_->recalled;
}

bool HeldPermit::AnyIsFree() {
  const Registry registry(LW_SHARED);
  return std::ranges::count(registry.permits(), 0, &ReaderSlot::holder) > 0;
}

}  // namespace rockhop::postgres
