// The containers that move to disk when they are full, given almost no memory.

#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <random>
#include <set>

#include "engine/base/io/sorter.h"
#include "engine/base/io/spool_window.h"
#include "engine/load/edges/key_runs.h"
#include "index/containers/queues.h"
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
      Sorter<uint64_t> sorter(space_, bytes, 3, [] {});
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

TEST_F(Spilling, ACachedWindowReadsRightlyThroughJumpsAndScans) {
  std::vector<uint32_t> items(100003);
  std::iota(items.begin(), items.end(), 0);
  Spool spool(space_, 0);
  spool.Append(std::span(items));
  for (const size_t bytes : {SpoolCache::kLeastBytes, 200 * kKiB, 4 * kMiB}) {
    SpoolWindow<uint32_t> window(spool, 4 * kKiB, bytes);
    size_t first = 0;
    for (int step = 0; step < 50000; ++step) {
      const bool jumping = step / 1000 % 2 == 0;
      first = (jumping ? random_() : first + random_() % 300) % items.size();
      const size_t most = step % 50 == 0 ? 3000 : 20;
      const size_t count = std::min(1 + random_() % most, items.size() - first);
      const uint32_t* const read = window.Get(first, count);
      ASSERT_TRUE(std::equal(read, read + count, &items[first])) << bytes << " " << step;
    }
  }
}

// Few letters, zero among them, so that keys share long starts and are starts of each other.
TEST_F(Spilling, RunsOfKeysMergeInOrderAndKnowTheirRepeats) {
  for (const uint32_t run_count : {1, 2, 7, 40}) {
    KeyRuns runs(space_, 0);
    std::map<std::string, std::set<uint32_t>> expected;
    for (uint32_t run = 0; run < run_count; ++run) {
      KeyTable table;
      for (size_t left = run == 1 ? 0 : random_() % 600; left > 0; --left) {
        std::string key(1 + 9 * (random_() % 4), 'p');
        for (size_t more = random_() % 10; more > 0; --more) key += "\0p\xFF"[random_() % 3];
        table.Intern(key);
        expected[key].insert(run);
      }
      runs.Write(run, table, table.Sorted());
    }
    std::vector<std::pair<std::string, std::set<uint32_t>>> merged;
    runs.Merge(size_t{300} * run_count, [&](uint32_t run, std::string_view key, bool repeated) {
      if (!repeated) merged.emplace_back(key, std::set<uint32_t>());
      EXPECT_EQ(merged.back().first, key);
      merged.back().second.insert(run);
    });
    EXPECT_TRUE(merged == decltype(merged)(expected.begin(), expected.end())) << run_count;
  }
}

// Each block that comes out brings a few more vertices, less than `steps` deeper.
void ExpectRisingDepths(auto& queue, auto& random, Distance steps) {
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
    for (int i = 0; i < 5 && next < 5000; ++i) push(queue.depth() + random() % steps);
  }
  EXPECT_TRUE(waiting.empty());
  EXPECT_EQ(next, 5000U);
}

TEST_F(Spilling, DistanceQueueYieldsByRisingDepth) {
  DistanceQueue queue(space_, 512);
  ExpectRisingDepths(queue, random_, 300);
}

TEST_F(Spilling, BucketQueueYieldsByRisingDepthBeyondItsBucketsAndTheirRoom) {
  for (const size_t bytes : {size_t{0}, size_t{256}, kMiB}) {
    DistanceQueue heap(space_, 512);
    BucketQueue queue(heap, bytes);
    for (const Distance steps : {3, 40, 300}) ExpectRisingDepths(queue, random_, steps);
  }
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
