// The methods that the paper compares, behind one interface. The baselines are in memory.

#ifndef ROCKHOP_BENCH_METHODS_H_
#define ROCKHOP_BENCH_METHODS_H_

#include <memory>
#include <string>

#include "bench/plain_graph.h"
#include "rockhop/db.h"

namespace rockhop::bench {

class Method {
 public:
  virtual ~Method() = default;

  virtual void Insert(Pair edge) = 0;
  virtual uint32_t Distance(Pair pair) = 0;  // kUnreached if there is no path.
  virtual uint64_t LabelBytes() = 0;
};

std::unique_ptr<Method> MakeBfs(const PlainGraph& graph);
std::unique_ptr<Method> MakeIncFd(const PlainGraph& graph);
// Null if building its labels takes more than `seconds`.
std::unique_ptr<Method> MakeIncPll(const PlainGraph& graph, double seconds);

// An index in a temporary folder. Insertions are logged and not synced.
class Rockhop final : public Method {
 public:
  explicit Rockhop(const PlainGraph& graph, LandmarkOptions landmarks = {});
  explicit Rockhop(const EdgeSource& edges, LandmarkOptions landmarks = {}, bool weighted = false);
  ~Rockhop() override;

  void Insert(Pair edge) override;
  uint32_t Distance(Pair pair) override;
  uint64_t LabelBytes() override;

  Db& db() { return *db_; }
  const std::string& path() const { return path_; }
  // With a warm cache, and one thread for batches.
  void Reopen(uint64_t memory = 0, bool read_only = false);

 private:
  std::string path_;
  std::unique_ptr<Db> db_;
  Batch batch_;
};

}  // namespace rockhop::bench

#endif  // ROCKHOP_BENCH_METHODS_H_
