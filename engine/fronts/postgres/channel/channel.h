// Carries a connection's requests to a thread of its database's worker, and the replies back.
//
// Invariant: the two sides take turns, and only the one whose turn it is touches the buffer. A
// message of any size passes through it in pieces. The client may give up at any point: the first
// piece of its next request makes the server forget what was half sent or half received.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_CHANNEL_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_CHANNEL_H_

#include <sys/types.h>

#include <atomic>
#include <functional>
#include <string>
#include <string_view>

#include "engine/fronts/postgres/channel/bell.h"
#include "engine/fronts/postgres/channel/pace.h"

namespace rockhop::postgres {

// Thrown at one end once the other has left.
struct HungUp {};

// It lies in shared memory, and is free again when both sides have left it.
class alignas(64) Channel {
 public:
  enum Side : uint8_t { kClient, kServer };

  // For a client. Returns false if the channel is in use.
  bool Offer(pid_t worker);
  // For that worker. Returns false unless the channel is offered to it and has no server yet.
  bool Accept(pid_t worker);
  // The side must not touch the channel afterwards.
  void Leave(Side side);

  void Wake(Side side) { bells_[side].Ring(); }

  // The client sets these at any time.

  // It no longer waits for the reply.
  std::atomic<bool> cancelled = false;
  // It has closed every stream with a lower number. It wakes the server for that.
  std::atomic<uint64_t> first_open_stream = 0;

 private:
  friend class ChannelEnd;

  static constexpr size_t kPieceBytes = 32 << 10;

  // Of `holders_`. Its upper half is the process to which the channel is offered.
  static constexpr uint64_t kClientHolds = 1;
  static constexpr uint64_t kServerHolds = 2;
  static constexpr uint64_t kWasAccepted = 4;

  static uint64_t OfferTo(pid_t worker) {
    return static_cast<uint64_t>(worker) << 32 | kClientHolds;
  }
  bool HasLeft(Side side) const;

  std::atomic<uint64_t> holders_ = 0;
  Bell bells_[2];
  std::atomic<Side> turn_ = kClient;
  std::atomic<Pace> pace_ = Pace::kTogether;
  std::atomic<int> client_core_ = -1;
  bool is_first_piece_ = false;
  bool is_last_piece_ = false;
  uint32_t piece_bytes_ = 0;
  char piece_[kPieceBytes];  // Left as it is, so that an unused channel takes one page.
};

// One side of a channel that it holds, and leaves at the end. Everything throws HungUp, and what
// `poll` throws.
class ChannelEnd {
 public:
  // `poll` is called before each sleep. A client wakes for it every few milliseconds.
  ChannelEnd(Channel& channel, Channel::Side side, std::function<void()> poll);
  ChannelEnd(const ChannelEnd&) = delete;
  ~ChannelEnd() { channel_.Leave(side_); }

  Channel& channel() const { return channel_; }

  void AwaitTurn();
  // The server stops early if the client has begun another request.
  void Send(std::string_view message);
  void Receive(std::string& message);

 private:
  bool HasTurn() const { return channel_.turn_ == side_; }
  void SleepForTurn() const;
  void Pass(std::string_view piece, bool is_first, bool is_last);

  Channel& channel_;
  const Channel::Side side_;
  const Channel::Side other_;
  const std::function<void()> poll_;
  // Each side uses its own.
  ClientPacer client_pacer_;
  ServerPacer server_pacer_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_CHANNEL_CHANNEL_H_
