#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_WORKER_LINK_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_WORKER_LINK_H_

#include <memory>
#include <optional>
#include <set>

#include "engine/fronts/postgres/channel/message.h"
#include "engine/fronts/postgres/shared/registry.h"

namespace rockhop::postgres {

// This connection's channel to one worker, which answers for all indexes of the database.
class WorkerLink {
 public:
  // The link that the connection keeps, unless that is broken or leads to another worker.
  static std::shared_ptr<WorkerLink> To(pid_t worker);

  explicit WorkerLink(pid_t worker) : worker_(worker) {}

  // It fails with Code::kInUse if the worker has gone, and throws if the query is cancelled.
  template <class Value, class... Arguments>
  Result<Value> Ask(RequestHeader header, const Arguments&... arguments) {
    header.closed_streams = closed_streams_;
    ClearMessage(message_);
    MessageWriter(message_).Write(header, arguments...);
    if (!Exchange())
      return Status(Code::kInUse, "the Rockhop worker has stopped, or has no room for a thread");
    MessageReader reply(message_);
    if (auto status = reply.Read<Status>(); !status.ok()) return status;
    auto value = reply.Read<Value>();
    ClearMessage(message_);
    return value;
  }

  uint64_t NewStreamNumber();
  // It neither waits nor raises an error. `is_open_there` is false for one that the worker has
  // closed.
  void CloseStream(uint64_t number, bool is_open_there);

 private:
  static void HangUpAtExit(int status, Datum argument);

  ChannelEnd& Connect();
  void Poll();
  // Replaces the request by its reply. Returns false if the worker has gone.
  bool Exchange();
  void HangUp();

  const pid_t worker_;
  std::optional<ChannelEnd> end_;
  bool is_broken_ = false;
  std::chrono::steady_clock::time_point next_look_;
  std::string message_;

  uint64_t next_stream_ = 0;
  std::set<uint64_t> open_streams_;
  std::vector<uint64_t> closed_streams_;  // The worker hears of them with the next request.
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_WORKER_LINK_H_
