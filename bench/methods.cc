#include "bench/methods.h"

#include <filesystem>
#include <random>

#include "engine/base/error.h"

namespace rockhop::bench {
namespace {

class Bfs final : public Method {
 public:
  explicit Bfs(PlainGraph graph) : graph_(std::move(graph)), search_(graph_) {}

  void Insert(Pair edge) override { graph_.Insert(edge); }
  uint32_t Distance(Pair pair) override { return search_.Distance(pair); }
  uint64_t LabelBytes() override { return 0; }

 private:
  PlainGraph graph_;
  TwoSidedBfs search_;
};

}  // namespace

std::unique_ptr<Method> MakeBfs(const PlainGraph& graph) { return std::make_unique<Bfs>(graph); }

Rockhop::Rockhop(const PlainGraph& graph, LandmarkOptions landmarks)
    : Rockhop([&](EdgeSink& sink) { return graph.SendTo(sink); }, landmarks,
              !graph.weights.empty()) {}

Rockhop::Rockhop(const EdgeSource& edges, LandmarkOptions landmarks, bool weighted)
    : path_(std::filesystem::temp_directory_path() /
            fmt::format("rockhop-bench-{:x}", std::random_device()())) {
  LoadOptions options;
  options.weighted = weighted;
  options.landmarks = landmarks;
  Check(Db::Load(path_, edges, options));
  Reopen();
}

Rockhop::~Rockhop() {
  db_.reset();
  static_cast<void>(Db::Destroy(path_));
}

void Rockhop::Reopen(uint64_t memory, bool read_only) {
  db_.reset();
  db_ = Check(Db::Open(path_, {{.memory = memory, .threads = 1}, read_only, true}));
}

void Rockhop::Insert(Pair edge) {
  batch_.Clear();
  Check(db_->Write(batch_.InsertEdge(edge.source, edge.target), {.sync = false}));
}

uint32_t Rockhop::Distance(Pair pair) {
  const Answer answer = Check(db_->Distance(pair.source, pair.target));
  return answer.kind == Answer::kDistance ? static_cast<uint32_t>(answer.length.units())
                                          : kUnreached;
}

uint64_t Rockhop::LabelBytes() { return Check(db_->GetStats()).label_bytes; }

}  // namespace rockhop::bench
