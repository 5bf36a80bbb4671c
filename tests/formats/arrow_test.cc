// The C stream interface, without Arrow. tests/hosts/test_tables.py has the real producers.

#include "tests/formats/reading.h"
#include "tests/support/arrow_table.h"

namespace rockhop::test {
namespace {

std::string ReadTable(ArrowTable& table, const ReadOptions& options = {}) {
  ArrowArrayStream stream = table.Stream();
  Transcript transcript;
  const Status status = ReadArrow(&stream, options, transcript);
  EXPECT_EQ(table.unreleased(), 0);
  return status.ok() ? transcript.text : "error: " + status.message();
}

TEST(Arrow, BatchesOfAnySizeGiveEveryRowInOrder) {
  constexpr int kRows = 20000;
  std::vector<int32_t> sources;
  std::vector<uint64_t> targets;
  std::string expected;
  for (int i = 0; i < kRows; ++i) {
    sources.push_back(i == 15000 ? -7 : i);
    targets.push_back(UINT64_MAX - i);
    expected += fmt::format("{}{}>{}", i == 0 ? "" : " ", sources.back(), targets.back());
  }
  for (const int batch_rows : {1, 199, 200, 9000, kRows}) {
    ArrowTable table(kRows, batch_rows);
    table.Add("dst", "L", {"", ArrowTable::Bytes(targets)});
    table.Add("src", "i", {"", ArrowTable::Bytes(sources)});
    EXPECT_TRUE(ReadTable(table) == expected) << batch_rows;
  }
}

TEST(Arrow, ANullIsRefusedOrSkipped) {
  ArrowTable table(3, 2);
  table.AddText("from", {"a", "", "NULL"});
  table.Add("to", "g", {"\x05", ArrowTable::Bytes<double>({1, 2, 3})});
  EXPECT_THAT(ReadTable(table), Refusal("the table:2: 'to' has a missing value"));
  EXPECT_EQ(ReadTable(table, {.missing = {{"null"}}}), "a>1 () NULL>3");
}

TEST(Arrow, OnlyTheColumnsThatAreUsedMustBeReadable) {
  ArrowTable table(1, 1);
  table.Add("at", "tsu:", {"", ArrowTable::Bytes<int64_t>({5})});
  table.AddText("one", {"p"});
  table.AddText("other", {"q"});
  table.Add("km", "d:9,3,64", {"", ArrowTable::Bytes<int64_t>({50})});
  EXPECT_EQ(ReadTable(table, {.weighted = true}), "p>q:0.05");
  EXPECT_THAT(ReadTable(table, {.columns = {"at", "one"}}), Refusal("'at' holds dates or times"));
  EXPECT_THAT(ReadTable(table, {.columns = {"km", "one"}}), Refusal("a key is text or a whole"));
  EXPECT_THAT(ReadTable(table, {.columns = {"2", "5"}}), Refusal("does not have 5 columns"));
}

TEST(Arrow, AFailureReleasesEverything) {
  ArrowTable table(1, 1);
  table.AddText("from", {"a"});
  table.AddText("to", {"b"});
  EXPECT_THAT(ReadTable(table, {.prefix = {"one"}}), Refusal("--prefix"));
  table.FailAtTheEnd();
  EXPECT_THAT(ReadTable(table), Refusal("the producer broke"));
}

}  // namespace
}  // namespace rockhop::test
