// The containers that move to disk when they are full, given almost no memory.

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "engine/load/sorter.h"
#include "index/queues.h"
#include "tests/support/folder.h"

namespace rockhop {
namespace {

class Spilling : public testing::Test {
 protected:
  test::TempFolder folder_;
  ScratchSpace space_{Files(), folder_.path()};
  std::mt19937_64 random_{1};
};

TEST_F(Spilling, SorterMergesInSeveralPassesAndLeavesNoFile) {
  for (const size_t bytes : {size_t{256}, 16 * kKiB, 4 * kMiB}) {
    for (const uint64_t range : {uint64_t{3}, UINT64_MAX}) {
      Sorter<uint64_t> sorter(space_, bytes, 3);
      std::vector<uint64_t> expected(bytes < kKiB ? 5000 : 200000);
      for (uint64_t& value : expected) sorter.Push(value = random_() % range);
      std::sort(expected.begin(), expected.end());
      std::vector<uint64_t> sorted;
      for (SortedCursor<uint64_t> cursor(sorter); !cursor.done(); cursor.Advance())
        sorted.push_back(*cursor);
      EXPECT_TRUE(sorted == expected) << bytes;
      EXPECT_TRUE(std::filesystem::is_empty(folder_.path()));
    }
  }
}

TEST_F(Spilling, DistanceQueueYieldsByRisingDepth) {
  DistanceQueue queue(space_, 512);
  std::set<std::pair<Distance, Vertex>> waiting;
  Vertex next = 0;
  const auto push = [&](Distance depth) {
    queue.Push(depth, next);
    waiting.emplace(depth, next++);
  };
  push(0);
  for (std::span<const Vertex> block; !(block = queue.Pop()).empty();) {
    ASSERT_EQ(queue.depth(), waiting.begin()->first);
    for (const Vertex v : block) ASSERT_EQ(waiting.erase({queue.depth(), v}), 1U);
    for (int i = 0; i < 5 && next < 5000; ++i) push(queue.depth() + random_() % 300);
  }
  EXPECT_TRUE(waiting.empty());
  EXPECT_EQ(next, 5000U);
}

TEST_F(Spilling, AVertexBagComesOutNearlyInOrder) {
  VertexBag bag(space_, 4096);
  for (int i = 0; i < 30000; ++i) {
    const auto v = static_cast<Vertex>(random_() % 1000000);
    bag.Add({&v, 1});
  }
  Buffer<Vertex> block;
  bag.Take(block);  // What never left memory.
  while (!bag.empty()) {
    bag.Take(block);
    EXPECT_LT(block.back() - block.front(), 100000U);
  }
}

TEST_F(Spilling, VertexBagLosesNothing) {
  VertexBag bag(space_, 64);
  std::set<Vertex> added;
  for (int i = 0; i < 1000; ++i) bag.Add({&*added.insert(random_() % 700).first, 1});
  std::set<Vertex> taken;
  for (Buffer<Vertex> block; !bag.empty(); taken.insert(block.begin(), block.end()))
    bag.Take(block);
  EXPECT_EQ(taken, added);
}

}  // namespace
}  // namespace rockhop
