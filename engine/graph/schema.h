// Which column family and key each stored thing has.

#ifndef ROCKHOP_ENGINE_GRAPH_SCHEMA_H_
#define ROCKHOP_ENGINE_GRAPH_SCHEMA_H_

#include <cstdint>
#include <string_view>

#include "engine/storage/rocks/store_key.h"
#include "index/types.h"

namespace rockhop {

// Format version 1 has two records for each key: its number under this letter and the encoded key,
inline constexpr std::string_view kNumberOfKey = "k";
// and the encoded key under this letter and the number.
inline constexpr std::string_view kKeyOfNumber = "v";

// The kinds of page. Each has pages numbered from 0. A kind that has two directions is followed by
// its backward one, and lists then by their hubs' chunks.
enum PageKind : uint32_t {
  kLists,
  kReverseLists,
  kChunks,
  kCoreLists,
  kCoreReverseLists,
  kCoreChunks,
  kUpLists,
  kUpReverseLists,
  kUpChunks,
  kDownLists,
  kDownReverseLists,
  kDownChunks,
  kRows,
  kReverseRows,
  kKeyBuckets,
  kKeyNames,
  kNodesOfVertices,
  kVerticesOfNodes,
};
inline constexpr uint32_t kPageKinds = kVerticesOfNodes + 1;
// In the order of their keys within each column family.
inline constexpr PageKind kKindsInKeyOrder[kPageKinds] = {
    kChunks,          kCoreChunks,       kCoreLists,
    kLists,           kUpLists,          kUpChunks,
    kDownLists,       kDownChunks,       kNodesOfVertices,
    kVerticesOfNodes, kCoreReverseLists, kReverseLists,
    kUpReverseLists,  kDownReverseLists, kRows,
    kReverseRows,     kKeyBuckets,       kKeyNames};

// Each set of lists has forward pages, backward pages and chunks.
inline constexpr uint32_t kKindsPerLists = 3;

constexpr bool HoldsLists(PageKind kind) { return kind <= kDownChunks; }
constexpr bool HoldsChunks(PageKind kind) { return HoldsLists(kind) && kind % kKindsPerLists == 2; }
constexpr bool HoldsNumbers(PageKind kind) { return kind >= kNodesOfVertices; }
constexpr bool HoldsKeys(PageKind kind) { return kind == kKeyBuckets || kind == kKeyNames; }
constexpr bool IsBackward(PageKind kind) {
  return HoldsLists(kind) ? kind % kKindsPerLists == 1 : kind == kReverseRows;
}
// All but the graph's own lists and keys is made afresh by a rebuild.
constexpr bool IsDerived(PageKind kind) { return kind > kChunks && !HoldsKeys(kind); }
constexpr bool HoldsRows(PageKind table) { return table == kRows || table == kReverseRows; }
// `forward` is the forward kind of lists or of rows.
constexpr PageKind InDirection(PageKind forward, Direction direction) {
  return static_cast<PageKind>(forward + uint32_t{direction});
}
constexpr PageKind ChunksOf(PageKind forward) { return static_cast<PageKind>(forward + 2); }

// The forward kind of the lists that a kind of page belongs to. Requires: HoldsLists(kind).
constexpr PageKind ListsOf(PageKind kind) {
  return static_cast<PageKind>(kind - kind % kKindsPerLists);
}

struct PageId {
  PageKind kind;
  uint32_t number;

  friend bool operator==(const PageId&, const PageId&) = default;
};

// Where the store has the pages of a kind.
struct PagePlace {
  Family family;
  char letter;
};

constexpr PagePlace PlaceOf(PageKind kind) {
  constexpr PagePlace kPlaces[kPageKinds] = {
      {Family::kAdjacency, 'l'}, {Family::kReverse, 'l'},   {Family::kAdjacency, 'c'},
      {Family::kAdjacency, 'k'}, {Family::kReverse, 'k'},   {Family::kAdjacency, 'd'},
      {Family::kAdjacency, 'u'}, {Family::kReverse, 'u'},   {Family::kAdjacency, 'v'},
      {Family::kAdjacency, 'w'}, {Family::kReverse, 'w'},   {Family::kAdjacency, 'x'},
      {Family::kLabels, 'f'},    {Family::kLabels, 'r'},    {Family::kKeys, 'b'},
      {Family::kKeys, 'n'},      {Family::kAdjacency, 'y'}, {Family::kAdjacency, 'z'}};
  return kPlaces[kind];
}

inline StoreKey StoreKeyOf(PageId page) {
  return {PlaceOf(page.kind).family, PlaceOf(page.kind).letter, page.number};
}

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_SCHEMA_H_
