#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_CLIENT_SESSION_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_CLIENT_SESSION_H_

#include <functional>
#include <map>

#include "engine/fronts/postgres/channel/channel.h"
#include "engine/fronts/postgres/channel/message.h"
#include "engine/fronts/postgres/serving/served_index.h"

namespace rockhop::postgres {

// Answers one connection, on a thread of the worker's. Nothing here may call the server.
class ClientSession {
 public:
  // Requires: the worker has accepted `channel`. The session leaves it at the end.
  ClientSession(Channel& channel, const ServedIndexes& indexes, const std::atomic<bool>& stopping);

  // Returns when the connection has gone, or the worker stops.
  void Run() noexcept;

 private:
  struct OpenStream {
    explicit OpenStream(std::shared_ptr<ServedIndex> its_index);
    OpenStream(const OpenStream&) = delete;
    ~OpenStream();

    const std::shared_ptr<ServedIndex> index;
    std::function<bool()> reply_with_rows;  // Returns false at the end.
  };

  void Poll();
  bool IsCancelled() const { return stopping_ || end_.channel().cancelled; }

  // These write the reply, or throw.
  void AnswerRequest();
  void AnswerQuestion(const RequestHeader& header, MessageReader& arguments);
  void ReplyWithRows(uint64_t stream);
  template <class Value>
  void Reply(const Result<Value>& result);
  template <class Row>
  void ReplyWithStream(uint64_t number, NewStream<Row> stream);

  QueryOptions Cancellable(QueryOptions options = {}) const;

  ChannelEnd end_;
  const ServedIndexes& indexes_;
  const std::atomic<bool>& stopping_;
  std::string request_;
  std::string reply_;
  std::shared_ptr<ServedIndex> asked_;  // During a question.
  std::map<uint64_t, OpenStream> streams_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SERVING_CLIENT_SESSION_H_
