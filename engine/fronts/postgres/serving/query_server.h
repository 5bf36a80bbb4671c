#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_QUERY_SERVER_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_QUERY_SERVER_H_

#include <list>
#include <span>
#include <thread>

#include "engine/fronts/postgres/channel/channel.h"
#include "engine/fronts/postgres/serving/served_index.h"

namespace rockhop::postgres {

// Gives each connection that offers a channel to this process a thread of its own. So queries go on
// whatever the main thread does, and a long one holds up no other.
class QueryServer {
 public:
  // Connections ring `offers`.
  QueryServer(std::span<Channel> channels, Bell& offers, const ServedIndexes& indexes);
  QueryServer(const QueryServer&) = delete;
  ~QueryServer() { Stop(); }

  // Cancels the queries that are running, and returns when it has left all channels.
  void Stop();

 private:
  struct Client {
    explicit Client(Channel& its_channel) : channel(its_channel) {}

    Channel& channel;
    std::atomic<bool> has_gone = false;
    std::jthread thread;
  };

  void AcceptUntilStopped();
  void Serve(Channel& channel);

  const std::span<Channel> channels_;
  Bell& offers_;
  const ServedIndexes& indexes_;
  std::atomic<bool> stopping_ = false;
  std::list<Client> clients_;  // The accepting thread's.
  std::thread acceptor_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_QUERY_SERVER_H_
