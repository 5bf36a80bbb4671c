#include "engine/storage/cache/page_history.h"

#include <gtest/gtest.h>

#include <array>
#include <set>

#include "tests/support/harness.h"

namespace rockhop::test {
namespace {

// A page's contents are a number that no other contents have, and that is its slot when it is old.
TEST(PageHistory, EachVersionSeesItsPagesBetweenTheStepsOfASweep) {
  constexpr uint32_t kPages = 12;
  constexpr size_t kMostVersions = 6;
  using Contents = std::array<uint32_t, kPages>;
  Random random(BaseSeed());
  PageHistory history;
  Contents newest;
  uint32_t next = 0;
  for (uint32_t& contents : newest) contents = next++;
  std::vector<std::pair<PageHistory::Era, Contents>> versions = {{history.BeginEra(), newest}};
  std::set<uint32_t> kept;
  const auto release = [&](uint32_t /*table*/, uint32_t /*number*/, uint32_t slot) {
    EXPECT_EQ(kept.erase(slot), 1U);
  };
  for (int round = 0; round < 3000; ++round) {
    for (uint32_t page = 0; page < kPages; ++page) {
      if (random() % 4 != 0) continue;
      history.Add(page % 2, page, newest[page]);
      kept.insert(std::exchange(newest[page], next++));
    }
    versions.emplace_back(history.BeginEra(), newest);
    while (versions.size() > 1 + random() % kMostVersions) {
      const auto ended = versions.begin() + static_cast<int>(random() % (versions.size() - 1));
      history.EndEra(ended->first);
      versions.erase(ended);
    }
    const size_t steps = random() % 20;
    const size_t kept_before = kept.size();
    history.Collect(steps, release);
    EXPECT_LE(kept_before - kept.size(), steps);
    for (const auto& [era, contents] : versions) {
      for (uint32_t page = 0; page < kPages; ++page) {
        const std::optional<uint32_t> slot = history.Find(era, page % 2, page);
        ASSERT_EQ(slot.value_or(newest[page]), contents[page]);
        ASSERT_TRUE(!slot || kept.contains(*slot));
      }
    }
  }
  versions.pop_back();
  for (const auto& version : versions) history.EndEra(version.first);
  EXPECT_FALSE(history.Collect(SIZE_MAX, release));
  EXPECT_TRUE(kept.empty());
}

}  // namespace
}  // namespace rockhop::test
