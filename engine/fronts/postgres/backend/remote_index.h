#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_REMOTE_INDEX_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_REMOTE_INDEX_H_

#include "engine/fronts/postgres/backend/worker_link.h"

namespace rockhop::postgres {

// The rows of a stream that is open in the worker.
template <class Row>
class RemoteStream final : public RowStream<Row> {
 public:
  explicit RemoteStream(std::shared_ptr<WorkerLink> link)
      : link_(std::move(link)), number_(link_->NewStreamNumber()) {}
  RemoteStream(const RemoteStream&) = delete;
  ~RemoteStream() override { link_->CloseStream(number_, /*is_open_there=*/!has_ended_); }

  uint64_t number() const { return number_; }

  Result<std::vector<Row>> Next(const QueryOptions& /*options*/) override {
    if (has_ended_) return std::vector<Row>();
    auto rows = link_->Ask<std::vector<Row>>({.request = Request::kNextRows, .stream = number_});
    has_ended_ = rows.ok() && rows->empty();
    return rows;
  }

 private:
  const std::shared_ptr<WorkerLink> link_;
  const uint64_t number_;
  bool has_ended_ = false;
};

// An index that the worker has open. The calls are those of Db, and throw if the query is
// cancelled. Of the options, the limit and the conditions count.
class RemoteIndex {
 public:
  RemoteIndex(pid_t worker, const IndexId& id) : link_(WorkerLink::To(worker)), index_(id.number) {}

  Result<Answer> Distance(const Key& source, const Key& target, const QueryOptions& options) {
    return Ask<Answer>(Request::kDistance, source, target, options);
  }
  Result<std::vector<Answer>> Distances(const std::vector<KeyPair>& pairs,
                                        const QueryOptions& options) {
    return Ask<std::vector<Answer>>(Request::kDistances, pairs, options);
  }
  Result<Path> ShortestPath(const Key& source, const Key& target, const QueryOptions& options) {
    return Ask<Path>(Request::kShortestPath, source, target, options);
  }
  Result<Path> ShortestCycle(const Key& key, const QueryOptions& options) {
    return Ask<Path>(Request::kShortestCycle, key, options);
  }
  Result<uint64_t> CountShortestPaths(const Key& source, const Key& target,
                                      const QueryOptions& options) {
    return Ask<uint64_t>(Request::kCountShortestPaths, source, target, options);
  }
  Result<std::vector<KeyEdge>> PathEdges(const Key& source, const Key& target,
                                         const QueryOptions& options) {
    return Ask<std::vector<KeyEdge>>(Request::kPathEdges, source, target, options);
  }
  Result<std::vector<KeyDistance>> Nearest(const Key& source, const std::vector<Key>& targets,
                                           uint64_t k) {
    return Ask<std::vector<KeyDistance>>(Request::kNearest, source, targets, k);
  }

  NewStream<std::vector<Key>> ShortestPaths(const Key& source, const Key& target,
                                            const QueryOptions& options) {
    return Open<std::vector<Key>>(Request::kShortestPaths, source, target, options);
  }
  NewStream<Path> KShortestPaths(const Key& source, const Key& target, uint64_t k,
                                 const QueryOptions& options) {
    return Open<Path>(Request::kKShortestPaths, source, target, k, options);
  }
  NewStream<KeyDistance> Within(const Key& centre, Length distance, Follow follow,
                                const QueryOptions& options) {
    return Open<KeyDistance>(Request::kWithin, centre, distance, follow, options);
  }
  // As sql::WithinAny.
  NewStream<NearestSource> WithinAny(const std::vector<Key>& sources, Length distance,
                                     Follow follow, const QueryOptions& options) {
    return Open<NearestSource>(Request::kWithinAny, sources, distance, follow, options);
  }
  NewStream<Answer> Matrix(const std::vector<Key>& sources, const std::vector<Key>& targets) {
    return Open<Answer>(Request::kMatrix, sources, targets);
  }

  // The metrics, with `name` as their label.
  Result<std::string> PrometheusText(const std::string& name) {
    return Ask<std::string>(Request::kPrometheusText, name);
  }

 private:
  template <class Value, class... Arguments>
  Result<Value> Ask(Request request, const Arguments&... arguments) {
    return link_->Ask<Value>({request, index_}, arguments...);
  }

  // The stream is made first, so that it is closed also if the request is given up.
  template <class Row, class... Arguments>
  NewStream<Row> Open(Request request, const Arguments&... arguments) {
    auto stream = std::make_unique<RemoteStream<Row>>(link_);
    const Result<bool> opened = link_->Ask<bool>({request, index_, stream->number()}, arguments...);
    if (!opened.ok()) return opened.status();
    return std::unique_ptr<RowStream<Row>>(std::move(stream));
  }

  const std::shared_ptr<WorkerLink> link_;
  const uint64_t index_;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_REMOTE_INDEX_H_
