// Both sides' edges are sorted together by a hash of their ends, in bounded memory.

#include "engine/fronts/sqlite/comparison.h"

#include "engine/base/coding.h"
#include "engine/base/io/scratch_folders.h"
#include "engine/base/io/sorter.h"

namespace rockhop::sqlite {
namespace {

// Beside the budget of the open index.
constexpr size_t kSortBytes = 8 * kMiB;

enum Side { kTable, kIndex };

uint64_t HashOf(const Key& key) {
  return key.is_integer() ? Hash("", key.integer()) : Hash(key.text());
}

// Passes on each edge that is no loop, with the hash of its ends.
class HashingSink final : public EdgeSink {
 public:
  using Visit = std::function<void(uint64_t hash, const Key& source, const Key& target, Length)>;

  HashingSink(bool directed, BusyHandler& busy, Visit visit)
      : directed_(directed), busy_(busy), visit_(std::move(visit)) {}

  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    constexpr uint64_t kEdgesPerCheck = 1024;
    if (++edges_ % kEdgesPerCheck == 0) busy_.CheckInterrupt();
    if (source == target) return {};
    uint64_t ends[] = {HashOf(source), HashOf(target)};
    if (!directed_ && ends[0] > ends[1]) std::swap(ends[0], ends[1]);
    visit_(Hash({reinterpret_cast<const char*>(ends), sizeof ends}), source, target, weight);
    return {};
  }
  Status AddVertex(const Key& /*key*/) override { return {}; }

 private:
  bool directed_;
  BusyHandler& busy_;
  Visit visit_;
  uint64_t edges_ = 0;
};

// A record is an edge's hash above its weight and its side.
std::optional<uint64_t> FirstUnequalHash(Sorter<WideRecord>& records, BusyHandler& busy) {
  constexpr uint64_t kGroupsPerCheck = 65536;
  SortedCursor<WideRecord> cursor(records);
  for (uint64_t groups = 1; !cursor.done(); ++groups) {
    if (groups % kGroupsPerCheck == 0) busy.CheckInterrupt();
    const uint64_t hash = cursor->high;
    uint64_t least[2] = {UINT64_MAX, UINT64_MAX};
    for (; !cursor.done() && cursor->high == hash; cursor.Advance()) {
      uint64_t& weight = least[cursor->low % 2];
      weight = std::min(weight, cursor->low / 2);
    }
    if (least[kTable] != least[kIndex]) return hash;
  }
  return std::nullopt;
}

}  // namespace

std::optional<KeyPair> FindDifference(const TableView& view, const SharedIndex& index,
                                      BusyHandler& busy) {
  Db& db = *index.db();
  const auto read = [&](Side side, const HashingSink::Visit& visit) {
    HashingSink sink(view.table.settings.index.directed, busy, visit);
    if (side == kTable) {
      ReadAllRows(view, sink);
    } else {
      Check(db.Export(sink));
    }
  };
  const ScratchFolders scratch(view.table.settings.open);
  const HeldFolder folder(scratch.files, index.folder());
  Sorter<WideRecord> records(scratch.ChooseScratch(folder, true), kSortBytes, 1, [] {});
  for (const Side side : {kTable, kIndex}) {
    read(side, [&](uint64_t hash, const Key& /*source*/, const Key& /*target*/, Length weight) {
      records.Push({2 * weight.micros() + side, hash});
    });
  }
  const std::optional<uint64_t> unequal = FirstUnequalHash(records, busy);
  if (!unequal) return std::nullopt;

  std::optional<KeyPair> found;
  const auto name = [&](uint64_t hash, const Key& source, const Key& target, Length /*weight*/) {
    if (hash == *unequal) found = {source, target};
  };
  read(kTable, name);
  if (!found) read(kIndex, name);
  return found.value_or(KeyPair());
}

}  // namespace rockhop::sqlite
