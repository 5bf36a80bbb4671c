#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_BACKLOG_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_BACKLOG_H_

#include <functional>
#include <string>

#include "engine/fronts/postgres/shared/boundary.h"
#include "engine/fronts/postgres/worker/change.h"

namespace rockhop::postgres {

// Changes in order, of any number: all but the last megabyte are in a temporary file of the
// server's. It outlasts transactions. Everything throws.
class Backlog {
 public:
  Backlog() = default;
  Backlog(const Backlog&) = delete;
  ~Backlog();

  uint64_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  void Add(const Change& change);
  void ForEach(const std::function<void(const Change&)>& visit) const;
  // Takes out all changes. `visit` may add others.
  void Drain(const std::function<void(const Change&)>& visit);
  void Clear();

 private:
  void Spill();

  uint64_t size_ = 0;
  std::string block_;
  BufFile* file_ = nullptr;  // Blocks, each after its size.
  int end_segment_ = 0;
  off_t end_offset_ = 0;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_BACKLOG_H_
