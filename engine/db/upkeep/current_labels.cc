#include "engine/db/upkeep/current_labels.h"

#include <cstring>

#include "engine/graph/labels/repeat_finder.h"

namespace rockhop {
namespace {

// The walk reads a page twice, and lists too. Beyond this part of them, looking at all costs less.
constexpr uint64_t kWalkedShare = 3;

}  // namespace

CurrentLabels::CurrentLabels(PagedGraph& graph, const UnstoredChanges& changes, Direction direction)
    : graph_(graph),
      changes_(changes),
      direction_(direction),
      table_(InDirection(kRows, direction)),
      source_(graph.state().source(table_)),
      highway_(graph.labels().CurrentHighway(direction)),
      suspects_(changes.dirty[table_]) {
  const bool moved = highway_.distances() != source_.highway.distances();
  if (!source_.outdated && (!moved || (!ZeroDistanceChanged() && FindSuspects()))) return;
  for (uint32_t number = 0; number < graph.state().pages(table_); ++number) suspects_.Add(number);
}

// Landmarks at distance zero cover by their order, and tie with distances that have overflowed.
// Neither follows the edges.
bool CurrentLabels::ZeroDistanceChanged() const {
  const auto alike = [](Distance a, Distance b) { return (a == 0) == (b == 0); };
  return !std::ranges::equal(highway_.distances(), source_.highway.distances(), alike);
}

// Returns false if it has given up.
bool CurrentLabels::FindSuspects() {
  static_assert(LabelPage::kVertices % ListPage::kVertices == 0);
  PagedLabels& labelled = graph_.labels();
  for (const PageKind lists : {labelled.kind(), InDirection(labelled.kind(), kBackward)}) {
    changes_.dirty[lists].ForEach([&](uint32_t number) {
      suspects_.Add(number / (LabelPage::kVertices / ListPage::kVertices));
    });
  }
  constexpr uint64_t kAlwaysWalked = 8;
  const uint64_t most = std::max(kAlwaysWalked, graph_.state().pages(table_) / kWalkedShare);
  for (PageSet found = suspects_; !found.empty() && suspects_.size() <= most;) {
    const auto suspect_heads = [&](Arcs arcs) {
      for (const Vertex w : arcs.heads) {
        if (suspects_.Add(w / LabelPage::kVertices)) found.Add(w / LabelPage::kVertices);
      }
      return true;
    };
    std::exchange(found, {}).ForEach([&](uint32_t number) {
      if (suspects_.size() > most) return;
      for (uint64_t slots = ChangedSlots(number); slots != 0; slots &= slots - 1) {
        const Vertex v = number * LabelPage::kVertices + std::countr_zero(slots);
        if (v < labelled.slots()) labelled.ForEachArcs(direction_, v, suspect_heads);
      }
    });
  }
  return suspects_.size() <= most;
}

// A bit for each vertex that has another row or other entries than in the store.
uint64_t CurrentLabels::ChangedSlots(uint32_t number) {
  const size_t bytes = highway_.format().bytes();
  old_rows_.resize(LabelPage::kVertices * bytes);
  ReadStored(number).ToRows(source_.highway, old_rows_.data());
  const bool dirty = changes_.dirty[table_].Has(number);
  const char* const rows = dirty ? graph_.pages().Unpacked({table_, number}) : old_rows_.data();
  uint64_t changed = 0;
  RepeatFinder<LabelPage::kVertices> repeats;
  for (uint32_t slot = 0; slot < LabelPage::kVertices; ++slot) {
    const char* const row = rows + slot * bytes;
    bool same = std::memcmp(row, &old_rows_[slot * bytes], bytes) == 0;
    const uint32_t original = same ? repeats.Add(slot, {row, bytes}) : slot;
    if (original != slot) {
      same = (changed >> original & 1) == 0;
    } else if (same) {
      RowCopy before;
      RowCopy now;
      source_.highway.Minimise(row, before.data());
      highway_.Minimise(row, now.data());
      same = std::memcmp(before.data(), now.data(), bytes) == 0;
    }
    if (!same) changed |= uint64_t{1} << slot;
  }
  return changed;
}

void CurrentLabels::Fetch(uint32_t number) {
  graph_.Unpinned([&] { changes_.checkpoint->Get(StoreKeyOf({table_, number}), stored_); });
}

LabelPage& CurrentLabels::ReadStored(uint32_t number) {
  Fetch(number);
  page_.Decode(stored_);
  return page_;
}

const LabelPage& CurrentLabels::Read(uint32_t number) {
  if (!MayDiffer(number)) return ReadStored(number);
  page_.FromRows(highway_, graph_.pages().Unpacked({table_, number}));
  return page_;
}

PageSet CurrentLabels::Compare(LabelTotals& totals, SstBuilder* out) {
  PageSet differing;
  std::string current;
  suspects_.ForEach([&](uint32_t number) {
    graph_.Poll();
    Fetch(number);
    totals.entries -= page_.CountEntries(stored_);
    const char* rows = graph_.pages().Peek({table_, number});
    // A clean page need not push another out of the cache.
    if (rows == nullptr && !source_.outdated && !changes_.dirty[table_].Has(number)) {
      old_rows_.resize(LabelPage::kVertices * highway_.format().bytes());
      page_.Decode(stored_);
      page_.ToRows(source_.highway, old_rows_.data());
      rows = old_rows_.data();
    }
    page_.FromRows(highway_, rows != nullptr ? rows : graph_.pages().Unpacked({table_, number}));
    current.clear();
    page_.Encode(current);
    totals.entries += page_.entries();
    totals.bytes += current.size() - stored_.size();
    if (current == stored_) return;
    differing.Add(number);
    if (out != nullptr)
      graph_.Unpinned([&] { out->Put(StoreKeyOf({table_, number}).bytes(), current); });
  });
  // A new core can have fewer pages.
  for (uint32_t number = graph_.state().pages(table_);
       number < CountPages(changes_.stored_info, table_); ++number) {
    Fetch(number);
    totals.entries -= page_.CountEntries(stored_);
    totals.bytes -= stored_.size();
    if (out != nullptr)
      graph_.Unpinned([&] { out->Put(StoreKeyOf({table_, number}).bytes(), ""); });
  }
  return differing;
}

}  // namespace rockhop
