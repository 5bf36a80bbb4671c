// The cache, its versions and a commit's transaction, on pages of plain bytes.

#include <gtest/gtest.h>

#include <future>
#include <set>

#include "engine/storage/versions/page_transaction.h"
#include "tests/support/folder.h"

namespace rockhop::test {
namespace {

class Cache : public testing::Test {
 protected:
  static constexpr uint32_t kPages = 64;
  static constexpr size_t kPageBytes = kKiB;
  static constexpr size_t kRingBytes = 16 * kKiB;

  Cache() {
    CacheWriter(cache_).Reserve(table_, kPages);
    transaction_.Commit(nullptr);
    transaction_.Expect(PageTransaction::Queries::kRun);
  }

  // The store has a page of dots for every number.
  uint64_t Load(Pin& pin, uint32_t number, const PageCache::Viewpoint& viewpoint) {
    const uint64_t entry = cache_.Find(pin, {&table_, number}, viewpoint);
    if ((entry & kResident) != 0) return entry;
    return cache_.Add(pin, {&table_, number}, viewpoint, *source_, std::string(kPageBytes, '.'),
                      kResident);
  }

  char Read(uint32_t number, const PageCache::Viewpoint& viewpoint = std::nullopt) {
    Pin pin(cache_);
    return *PageHeader::Address(Load(pin, number, viewpoint));
  }

  void Write(uint32_t number, char value) {
    const PageTransaction::Claim claim{{&table_, number}, true, false};
    *transaction_.Write(claim, {}, [&] { Load(pin_, number, std::nullopt); }) = value;
    pin_.Leave();
  }

  void CommitToAll(char value) {
    transaction_.Begin();
    for (uint32_t number = 0; number < kPages; ++number) Write(number, value);
    transaction_.Commit(nullptr);
  }

  TempFolder folder_;
  PageCache cache_{kRingBytes, kMiB, kRingBytes, {Files(), folder_ / "."}};
  std::shared_ptr<PageSource> source_ = std::make_shared<PageSource>();
  PageTable table_{cache_, source_};
  Versions versions_{cache_};
  Pin pin_{cache_};
  PageTransaction transaction_{cache_, versions_, pin_, kMiB};
};

TEST_F(Cache, DropsCleanPagesAndSpillsDirtyOnes) {
  for (uint32_t number = 0; number < kPages; ++number) Read(number);
  EXPECT_EQ(table_.entries()[0], 0);
  EXPECT_EQ(cache_.pages_spilled(), 0);
  CommitToAll('a');
  EXPECT_GT(cache_.pages_spilled(), 0);
  for (uint32_t number = 0; number < kPages; ++number) EXPECT_EQ(Read(number), 'a');
}

TEST_F(Cache, ATableThatGoesLeavesItsRoomToTheNext) {
  cache_.Resize(kMiB);
  const auto fill_new_table = [&] {
    PageTable table(cache_, source_);
    CacheWriter(cache_).Reserve(table, kPages);
    std::set<const char*> places;
    for (uint32_t number = 0; number < kPages; ++number) {
      Pin pin(cache_);
      places.insert(PageHeader::Address(cache_.Add(pin, {&table, number}, std::nullopt, *source_,
                                                   std::string(kPageBytes, '.'), kResident)));
    }
    return places;
  };
  const std::set<const char*> first = fill_new_table();
  EXPECT_EQ(first.size(), kPages);
  EXPECT_EQ(fill_new_table(), first);
}

TEST_F(Cache, RefusesAPageOfAnOldSource) {
  CacheWriter::Mark(table_);
  CacheWriter(cache_).ChangeSource(table_, std::make_shared<PageSource>(), nullptr);
  EXPECT_EQ(Load(pin_, 0, std::nullopt), 0);
  pin_.Leave();
}

TEST_F(Cache, LeavesThePinEnteredEvenWhenACallFails) {
  EXPECT_EQ(CacheWriter(cache_).Revise(pin_, {&table_, 0}, {}, CacheWriter::OldPage::kKeep),
            nullptr);
  EXPECT_TRUE(pin_.entered());
  const std::string too_large(kRingBytes, '.');
  EXPECT_THROW(cache_.Add(pin_, {&table_, 0}, std::nullopt, *source_, too_large, kResident), Error);
  EXPECT_TRUE(pin_.entered());
  pin_.Leave();
}

TEST_F(Cache, EachVersionKeepsItsPagesUntilItIsReleased) {
  const Versions::Handle first = versions_.Acquire({});
  CommitToAll('a');
  const Versions::Handle second = versions_.Acquire({});
  CommitToAll('b');
  for (uint32_t number = 0; number < kPages; ++number) {
    EXPECT_EQ(Read(number, first->era), '.');
    EXPECT_EQ(Read(number, second->era), 'a');
    EXPECT_EQ(Read(number), 'b');
  }
  versions_.Release(first);
  EXPECT_EQ(Read(0, second->era), 'a');
  versions_.Release(second);
  for (uint32_t number = 0; number < kPages; ++number)
    EXPECT_EQ(table_.entries()[number] & kSuperseded, 0);
}

TEST_F(Cache, AQueryDuringACommitInPlaceSeesTheOldPage) {
  transaction_.Begin();
  Write(0, 'a');
  auto query = std::async(std::launch::async, [&] { return versions_.Acquire([] {}); });
  while (!transaction_.should_let_queries_in()) std::this_thread::yield();
  transaction_.LetQueriesIn();
  pin_.Leave();
  const Versions::Handle version = query.get();
  transaction_.Commit(nullptr);
  EXPECT_EQ(Read(0, version->era), '.');
  EXPECT_EQ(Read(0), 'a');
  versions_.Release(version);
}

}  // namespace
}  // namespace rockhop::test
