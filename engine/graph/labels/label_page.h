// The labels of a run of vertices. The cache holds them as rows; the store holds only the paper's
// minimal entries.

#ifndef ROCKHOP_ENGINE_GRAPH_LABELS_LABEL_PAGE_H_
#define ROCKHOP_ENGINE_GRAPH_LABELS_LABEL_PAGE_H_

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/graph/packed.h"
#include "index/labels/highway.h"

namespace rockhop {

// The entries of one page, by landmark. Reusing an object saves its allocations.
class LabelPage {
 public:
  static constexpr uint32_t kVertices = 64;

  // `rows` holds kVertices rows in the highway's format.
  void FromRows(const Highway& highway, const char* rows);
  void ToRows(const Highway& highway, char* rows);

  // A page without entries is no bytes. Decode throws Code::kCorruption.
  void Encode(std::string& out) const;
  void Decode(std::string_view bytes);
  // Quicker than Decode, and leaves this page of no use.
  size_t CountEntries(std::string_view bytes);
  // Makes the row of one slot alone, from stored bytes.
  static void DecodeRow(std::string_view bytes, const Highway& highway, uint32_t slot, char* row);

  size_t entries() const { return distances_.size(); }

  // Calls visit(slot, lane, distance) for each entry.
  template <class Visit>
  void ForEach(Visit visit) const {
    const Distance* distance = distances_.data();
    for (const Column& column : columns_) {
      for (uint64_t slots = column.slots; slots != 0; slots &= slots - 1) {
        visit(std::countr_zero(slots), column.lane, *distance++);
      }
    }
  }

 private:
  struct Column {
    int lane;
    uint64_t slots;  // A bit for each vertex that has an entry for the lane's landmark.
  };

  // The different rows of a page.
  struct Distinct {
    uint32_t count = 0;
    uint32_t of_slot[kVertices] = {};
    uint64_t slots[kVertices] = {};  // A bit for each vertex that has the row.
  };

  template <class T>
  void Gather(const RowFormat& format, const Distinct& distinct);
  size_t DecodeColumns(Decoder& in);

  std::vector<Column> columns_;
  std::vector<Distance> distances_;
  std::vector<uint64_t> scratch_;
  std::vector<RowOffer> entries_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_LABELS_LABEL_PAGE_H_
