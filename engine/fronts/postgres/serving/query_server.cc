#include "engine/fronts/postgres/serving/query_server.h"

#include <unistd.h>

#include "engine/base/process/process.h"
#include "engine/fronts/postgres/serving/client_session.h"

namespace rockhop::postgres {

QueryServer::QueryServer(std::span<Channel> channels, Bell& offers, const ServedIndexes& indexes)
    : channels_(channels), offers_(offers), indexes_(indexes) {
  const SignalsBlocked signals;
  acceptor_ = std::thread([this] { AcceptUntilStopped(); });
}

void QueryServer::Stop() {
  if (!acceptor_.joinable()) return;
  stopping_ = true;
  offers_.Ring();
  acceptor_.join();
}

void QueryServer::AcceptUntilStopped() {
  const pid_t worker = getpid();
  for (;;) {
    const uint32_t rings = offers_.rings();
    if (stopping_) break;
    for (Channel& channel : channels_) {
      if (!channel.Accept(worker)) continue;
      if (!Guard([&] { Serve(channel); }).ok()) channel.Leave(Channel::kServer);
    }
    clients_.remove_if([](const Client& client) { return client.has_gone.load(); });
    offers_.Wait(rings);
  }
  for (const Client& client : clients_) client.channel.Wake(Channel::kServer);
  clients_.clear();
}

// It throws if the system has no thread to give.
void QueryServer::Serve(Channel& channel) {
  std::list<Client> added;
  Client& client = added.emplace_back(channel);
  client.thread = std::jthread([this, &client] {
    ClientSession(client.channel, indexes_, stopping_).Run();
    client.has_gone = true;
    offers_.Ring();
  });
  clients_.splice(clients_.end(), added);
}

}  // namespace rockhop::postgres
