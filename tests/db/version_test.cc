// A query keeps the commit that it began on, and does not wait for the next.

#include <atomic>
#include <future>
#include <thread>

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

// Takes an export, and runs `meanwhile` on another thread after its first edge.
class InterruptedExport final : public EdgeSink {
 public:
  InterruptedExport(Kind kind, std::function<void()> meanwhile)
      : graph_(kind), meanwhile_(std::move(meanwhile)) {}

  const Model& graph() const { return graph_; }
  Status AddVertex(const Key& key) override { return graph_.AddVertex(key); }
  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    if (meanwhile_) std::async(std::launch::async, std::exchange(meanwhile_, nullptr)).get();
    return graph_.AddEdge(source, target, weight);
  }

 private:
  Model graph_;
  std::function<void()> meanwhile_;
};

class Version : public testing::TestWithParam<std::tuple<Kind, bool>> {};

TEST_P(Version, OutlastsCommitsCheckpointsRebuildsAndLaterVersions) {
  const Kind kind = std::get<0>(GetParam());
  SCOPED_TRACE(fmt::format("seed {}", BaseSeed()));
  Random random(BaseSeed());
  Harness index(MakeGraph(Shape::kCrawl, kind, 700, random), {.count = 4}, std::get<1>(GetParam()));
  const auto churn = [&] {
    for (int step = 0; step < 9; ++step) {
      index.Write(RandomChanges(index.model, 12, true, random));
      if (step % 3 == 0) Check(index->Checkpoint());
      if (step == 4) Check(index->Rebuild());
    }
  };
  const auto expect_kept = [&](const std::function<void()>& meanwhile) {
    const Model before = index.model;
    InterruptedExport sink(kind, meanwhile);
    Check(index->Export(sink));
    EXPECT_TRUE(sink.graph() == before);
    EXPECT_FALSE(index.model == before);
  };
  expect_kept([&] {
    churn();
    expect_kept(churn);
    churn();
  });
  index.ExpectSound();
}

INSTANTIATE_TEST_SUITE_P(Concurrency, Version,
                         testing::Combine(testing::Values(kKinds[0], kKinds[3]), testing::Bool()),
                         [](const auto& test) {
                           return std::get<0>(test.param).Name() +
                                  (std::get<1>(test.param) ? "Tiny" : "Ample");
                         });

TEST(Concurrency, QueriesAnswerFromTheLastCommitDuringARepair) {
  Random random(5);
  Harness index(MakeGraph(Shape::kPath, {}, 6000, random),
                {.count = 2, .selection = Selection::kDegree});
  const std::vector<KeyPair> pairs = {{0, 5999}, {10, 5000}, {2000, 5900}};
  std::vector<Answer> before;
  before.reserve(pairs.size());
  for (const KeyPair& pair : pairs) {
    before.push_back(index.model.Distance(pair.source.ToString(), pair.target.ToString()));
  }

  // The repair has changed some rows by its tenth read. From there, each read gives the queries
  // time.
  constexpr int kReadsBefore = 10;
  std::future<std::vector<Answer>> asked;
  int reads = 0;
  index.system.Observe(
      [&, writer = std::this_thread::get_id()](Call call, const std::string& /*path*/) {
        if (call != Call::kRead || std::this_thread::get_id() != writer || ++reads < kReadsBefore)
          return;
        if (!asked.valid()) {
          asked = std::async(std::launch::async, [&] { return Check(index->Distances(pairs)); });
        }
        asked.wait_for(std::chrono::milliseconds(500));
      });
  index.Insert(0, 5999);
  index.system.Observe(nullptr);
  ASSERT_TRUE(asked.valid());
  EXPECT_EQ(asked.get(), before) << "the queries have waited for the commit";
  EXPECT_EQ(index.Distance(10, 5000), "1010");
}

}  // namespace
}  // namespace rockhop::test
