#include "engine/fronts/postgres/serving/client_session.h"

#include "engine/base/check.h"
#include "engine/fronts/sql/answer_rules.h"

namespace rockhop::postgres {

ClientSession::OpenStream::OpenStream(std::shared_ptr<ServedIndex> its_index)
    : index(std::move(its_index)) {
  ++index->open_streams;
}

ClientSession::OpenStream::~OpenStream() { --index->open_streams; }

ClientSession::ClientSession(Channel& channel, const ServedIndexes& indexes,
                             const std::atomic<bool>& stopping)
    : end_(channel, Channel::kServer, [this] { Poll(); }), indexes_(indexes), stopping_(stopping) {}

// If there is no memory even for a message, it hangs up, and the connection reports that.
void ClientSession::Run() noexcept {
  std::ignore = Guard([&] {
    for (;;) {
      Poll();
      end_.Receive(request_);
      const Status status = Guard([&] { AnswerRequest(); });
      asked_.reset();
      if (!status.ok()) {
        reply_.clear();
        MessageWriter(reply_).Write(status);
      }
      end_.Send(reply_);
      ClearMessage(request_);
      ClearMessage(reply_);
    }
  });
}

void ClientSession::Poll() {
  if (stopping_) throw HungUp();
  streams_.erase(streams_.begin(), streams_.lower_bound(end_.channel().first_open_stream));
}

QueryOptions ClientSession::Cancellable(QueryOptions options) const {
  options.cancelled = [this] { return IsCancelled() || (asked_ && asked_->is_withdrawn); };
  return options;
}

template <class Value>
void ClientSession::Reply(const Result<Value>& result) {
  Check(result.status());
  MessageWriter(reply_).Write(Status(), *result);
}

template <class Row>
void ClientSession::ReplyWithStream(uint64_t number, NewStream<Row> stream) {
  const std::shared_ptr<RowStream<Row>> rows = Check(std::move(stream));
  streams_.try_emplace(number, asked_).first->second.reply_with_rows = [this, rows] {
    const Result<std::vector<Row>> next = rows->Next(Cancellable());
    Reply(next);
    return !next->empty();
  };
  Reply<bool>(true);
}

void ClientSession::ReplyWithRows(uint64_t stream) {
  const auto found = streams_.find(stream);
  ROCKHOP_ASSERT(found != streams_.end());
  if (!found->second.reply_with_rows()) streams_.erase(found);
}

void ClientSession::AnswerRequest() {
  MessageReader request(request_);
  const auto header = request.Read<RequestHeader>();
  for (const uint64_t closed : header.closed_streams) streams_.erase(closed);
  if (header.request == Request::kNextRows) return ReplyWithRows(header.stream);
  asked_ = indexes_.Find(header.index);
  if (!asked_) Fail(Code::kInUse, "the Rockhop worker has closed the index; ask again");
  AnswerQuestion(header, request);
}

void ClientSession::AnswerQuestion(const RequestHeader& header, MessageReader& arguments) {
  using Keys = std::vector<Key>;
  Db& db = *asked_->db;
  const uint64_t stream = header.stream;
  // They are the last argument.
  const auto options = [&] { return Cancellable(arguments.Read<QueryOptions>()); };
  switch (header.request) {
    case Request::kDistance: {
      const auto [source, target] = arguments.Read<KeyPair>();
      return Reply(db.Distance(source, target, options()));
    }
    case Request::kDistances: {
      const auto pairs = arguments.Read<std::vector<KeyPair>>();
      return Reply(db.Distances(pairs, options()));
    }
    case Request::kShortestPath: {
      const auto [source, target] = arguments.Read<KeyPair>();
      return Reply(db.ShortestPath(source, target, options()));
    }
    case Request::kShortestCycle: {
      const auto key = arguments.Read<Key>();
      return Reply(db.ShortestCycle(key, options()));
    }
    case Request::kCountShortestPaths: {
      const auto [source, target] = arguments.Read<KeyPair>();
      return Reply(db.CountShortestPaths(source, target, options()));
    }
    case Request::kPathEdges: {
      const auto [source, target] = arguments.Read<KeyPair>();
      return Reply(db.PathEdges(source, target, options()));
    }
    case Request::kNearest: {
      const auto [source, targets, k] = arguments.ReadEach<Key, Keys, uint64_t>();
      return Reply(db.Nearest(source, targets, k, Cancellable()));
    }
    case Request::kShortestPaths: {
      const auto [source, target] = arguments.Read<KeyPair>();
      return ReplyWithStream(stream, db.ShortestPaths(source, target, options()));
    }
    case Request::kKShortestPaths: {
      const auto [source, target, k] = arguments.ReadEach<Key, Key, uint64_t>();
      return ReplyWithStream(stream, db.KShortestPaths(source, target, k, options()));
    }
    case Request::kWithin: {
      const auto [centre, distance, follow] = arguments.ReadEach<Key, Length, Follow>();
      return ReplyWithStream(stream, db.Within(centre, distance, follow, options()));
    }
    case Request::kWithinAny: {
      const auto [sources, distance, follow] = arguments.ReadEach<Keys, Length, Follow>();
      return ReplyWithStream(stream, sql::WithinAny(db, sources, distance, follow, options()));
    }
    case Request::kMatrix: {
      auto [sources, targets] = arguments.ReadEach<Keys, Keys>();
      return ReplyWithStream(stream,
                             db.Matrix(std::move(sources), std::move(targets), Cancellable()));
    }
    case Request::kPrometheusText:
      return Reply<std::string>(
          ToPrometheus(Check(db.GetMetrics()), arguments.Read<std::string>()));
    case Request::kNextRows:
      break;
  }
  Fail(Code::kInternal, "the Rockhop worker got a request that it does not know");
}

}  // namespace rockhop::postgres
