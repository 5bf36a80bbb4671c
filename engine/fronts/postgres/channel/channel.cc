#include "engine/fronts/postgres/channel/channel.h"

namespace rockhop::postgres {
namespace {

constexpr std::chrono::milliseconds kClientPollInterval{20};

}  // namespace

bool Channel::Offer(pid_t worker) {
  uint64_t holders = holders_;
  if ((holders & (kClientHolds | kServerHolds)) != 0) return false;
  if (!holders_.compare_exchange_strong(holders, kClientHolds)) return false;
  cancelled = false;
  first_open_stream = 0;
  turn_ = kClient;
  holders_ = OfferTo(worker);
  return true;
}

bool Channel::Accept(pid_t worker) {
  uint64_t offer = OfferTo(worker);
  if (holders_ != offer) return false;
  return holders_.compare_exchange_strong(offer, offer | kServerHolds | kWasAccepted);
}

// If the channel has passed to others before the bell rings, one of them wakes for nothing.
void Channel::Leave(Side side) {
  holders_ &= ~(side == kClient ? kClientHolds : kServerHolds);
  Wake(side == kClient ? kServer : kClient);
}

bool Channel::HasLeft(Side side) const {
  const uint64_t holders = holders_;
  if (side == kClient) return (holders & kClientHolds) == 0;
  return (holders & (kServerHolds | kWasAccepted)) == kWasAccepted;
}

ChannelEnd::ChannelEnd(Channel& channel, Channel::Side side, std::function<void()> poll)
    : channel_(channel),
      side_(side),
      other_(side == Channel::kClient ? Channel::kServer : Channel::kClient),
      poll_(std::move(poll)) {}

void ChannelEnd::AwaitTurn() {
  if (HasTurn()) return;
  const TurnTest has_turn = [this] { return HasTurn(); };
  if (side_ == Channel::kServer) {
    server_pacer_.Wait(channel_.pace_, channel_.client_core_, has_turn, [this] { SleepForTurn(); });
  } else if (!client_pacer_.WaitAwake(has_turn)) {
    SleepForTurn();
  }
}

void ChannelEnd::SleepForTurn() const {
  Bell& bell = channel_.bells_[side_];
  for (;;) {
    const uint32_t rings = bell.rings();
    if (HasTurn()) return;
    if (channel_.HasLeft(other_)) throw HungUp();
    poll_();
    bell.Wait(rings, side_ == Channel::kClient ? std::optional(kClientPollInterval) : std::nullopt);
  }
}

void ChannelEnd::Pass(std::string_view piece, bool is_first, bool is_last) {
  channel_.is_first_piece_ = is_first;
  channel_.is_last_piece_ = is_last;
  channel_.piece_bytes_ = piece.copy(channel_.piece_, Channel::kPieceBytes);
  channel_.turn_ = other_;
  channel_.Wake(other_);
}

void ChannelEnd::Send(std::string_view message) {
  if (side_ == Channel::kClient) {
    channel_.pace_.store(client_pacer_.BeginRequest(), std::memory_order_relaxed);
    channel_.client_core_.store(sched_getcpu(), std::memory_order_relaxed);
  }
  for (bool is_first = true; is_first || !message.empty(); is_first = false) {
    AwaitTurn();
    if (!is_first && channel_.is_first_piece_) return;
    const std::string_view piece = message.substr(0, Channel::kPieceBytes);
    message.remove_prefix(piece.size());
    Pass(piece, is_first, /*is_last=*/message.empty());
  }
}

// An empty piece asks for the next one.
void ChannelEnd::Receive(std::string& message) {
  for (;;) {
    AwaitTurn();
    if (channel_.is_first_piece_) message.clear();
    message.append(channel_.piece_, channel_.piece_bytes_);
    if (channel_.is_last_piece_) break;
    Pass({}, /*is_first=*/false, /*is_last=*/false);
  }
  if (side_ == Channel::kClient) client_pacer_.EndRequest();
}

}  // namespace rockhop::postgres
