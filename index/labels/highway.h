// The highway, and the rule that makes a labelling minimal (Farhan and Wang, EDBT 2021, Lemma
// "covered").
//
// Invariant: a vertex v has an entry for landmark r exactly when d(r, v) is finite and no other
// landmark q has d(r, q) + d(q, v) = d(r, v). Of landmarks at distance zero from each other, only
// an earlier one covers a later one. Both terms are known, from the highway and from v's row, so
// the entries follow from the row, and the row follows from the entries.

#ifndef ROCKHOP_INDEX_LABELS_HIGHWAY_H_
#define ROCKHOP_INDEX_LABELS_HIGHWAY_H_

#include <span>
#include <vector>

#include "index/labels/row.h"

namespace rockhop {

// The distances between the landmarks in one direction: the landmarks' own rows.
class Highway {
 public:
  Highway() = default;
  // `distances` holds each landmark's row in turn, without spare lanes. They must fit `format`.
  Highway(const RowFormat& format, std::vector<Distance> distances);

  const RowFormat& format() const { return format_; }
  const std::vector<Distance>& distances() const { return distances_; }
  Distance Between(int r, int q) const { return distances_[q * format_.landmarks() + r]; }
  const char* Row(int q) const { return rows_.data() + q * format_.bytes(); }

  // Writes the minimal entries of `row` as a row whose other lanes are infinite.
  void Minimise(const char* row, char* entries) const {
    format_.DropCovered(entries, row, covers_.data());
  }
  // Makes the whole row of a vertex from its entries, each a landmark's lane and its distance.
  void Expand(std::span<const RowOffer> entries, char* row) const {
    format_.LeastOffer(row, rows_.data(), entries);
  }

 private:
  RowFormat format_;
  std::vector<Distance> distances_;
  std::vector<char> rows_;
  std::vector<char> covers_;  // The rows, infinite where q may not cover r.
};

}  // namespace rockhop

#endif  // ROCKHOP_INDEX_LABELS_HIGHWAY_H_
