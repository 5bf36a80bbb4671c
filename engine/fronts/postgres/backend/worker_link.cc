#include "engine/fronts/postgres/backend/worker_link.h"

namespace rockhop::postgres {
namespace {

// A worker that ends before it has accepted a channel cannot leave it, so a client looks now and
// then whether it is still there.
constexpr std::chrono::milliseconds kTimeBetweenLooks{100};
constexpr long kMicrosBetweenOffers = 1000;

// It is never destroyed, since shared memory is gone by the time that statics are.
std::shared_ptr<WorkerLink>& KeptLink() {
  static auto* const link = new std::shared_ptr<WorkerLink>();
  return *link;
}

}  // namespace

std::shared_ptr<WorkerLink> WorkerLink::To(pid_t worker) {
  std::shared_ptr<WorkerLink>& link = KeptLink();
  if (link && link->worker_ == worker && !link->is_broken_) return link;
  if (link) {
    link->HangUp();
  } else {
    Call([] { on_shmem_exit(HangUpAtExit, 0); });
  }
  link = std::make_shared<WorkerLink>(worker);
  return link;
}

// A FATAL error ends the process without running destructors.
void WorkerLink::HangUpAtExit(int /*status*/, Datum /*argument*/) {
  if (KeptLink()) KeptLink()->HangUp();
}

void WorkerLink::HangUp() {
  is_broken_ = true;
  if (end_) end_->channel().cancelled = true;
  end_.reset();
}

// There is a channel for each process, but the worker may still hold those of some that have ended.
ChannelEnd& WorkerLink::Connect() {
  for (;;) {
    for (Channel& channel : Registry::Channels()) {
      if (!channel.Offer(worker_)) continue;
      ChannelEnd& end = end_.emplace(channel, Channel::kClient, [this] { Poll(); });
      const Registry registry(LW_SHARED);
      if (WorkerEntry* const worker = registry.FindWorker(MyDatabaseId)) worker->offers.Ring();
      return end;
    }
    pg_usleep(kMicrosBetweenOffers);
    Poll();
  }
}

void WorkerLink::Poll() {
  CheckForInterrupts();
  const auto now = std::chrono::steady_clock::now();
  if (now < next_look_) return;
  next_look_ = now + kTimeBetweenLooks;
  if (!PostmasterIsAlive()) throw HungUp();
  const Registry registry(LW_SHARED);
  const WorkerEntry* const worker = registry.FindWorker(MyDatabaseId);
  if (worker == nullptr || worker->process != worker_) throw HungUp();
}

bool WorkerLink::Exchange() {
  if (is_broken_) return false;
  try {
    ChannelEnd& end = end_ ? *end_ : Connect();
    end.AwaitTurn();  // The worker may be giving up the last request.
    end.channel().cancelled = false;
    end.Send(message_);
    closed_streams_.clear();
    end.Receive(message_);
    return true;
  } catch (const HungUp&) {
    HangUp();
    return false;
  } catch (...) {
    if (end_) end_->channel().cancelled = true;
    throw;
  }
}

uint64_t WorkerLink::NewStreamNumber() {
  open_streams_.insert(next_stream_);
  return next_stream_++;
}

// An idle connection makes no next request, and must not keep an old version of the index.
void WorkerLink::CloseStream(uint64_t number, bool is_open_there) {
  open_streams_.erase(number);
  if (!end_) return;
  const uint64_t first_open = open_streams_.empty() ? next_stream_ : *open_streams_.begin();
  if (is_open_there) closed_streams_.push_back(number);
  if (closed_streams_.empty()) return;
  end_->channel().first_open_stream = first_open;
  std::erase_if(closed_streams_, [&](uint64_t closed) { return closed < first_open; });
  end_->channel().Wake(Channel::kServer);
}

}  // namespace rockhop::postgres
