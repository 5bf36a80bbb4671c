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
  kRows,
  kReverseRows,
  kKeyBuckets,
  kKeyNames,
};
inline constexpr uint32_t kPageKinds = kKeyNames + 1;
// In the order of their keys within each column family.
inline constexpr PageKind kKindsInKeyOrder[kPageKinds] = {
    kChunks,       kCoreChunks, kCoreLists,   kLists,      kCoreReverseLists,
    kReverseLists, kRows,       kReverseRows, kKeyBuckets, kKeyNames};

constexpr bool HoldsLists(PageKind table) { return table <= kCoreChunks; }
constexpr bool HoldsCore(PageKind table) { return table >= kCoreLists && table <= kCoreChunks; }
constexpr bool HoldsChunks(PageKind table) { return table == kChunks || table == kCoreChunks; }
constexpr bool HoldsRows(PageKind table) { return table == kRows || table == kReverseRows; }
// `forward` is kLists, kCoreLists or kRows.
constexpr PageKind InDirection(PageKind forward, Direction direction) {
  return static_cast<PageKind>(forward + uint32_t{direction});
}
constexpr PageKind ChunksOf(PageKind forward) { return static_cast<PageKind>(forward + 2); }

// The forward kind of the lists that a kind of page belongs to. Requires: HoldsLists(kind).
constexpr PageKind ListsOf(PageKind kind) { return static_cast<PageKind>(kind - kind % 3); }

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
  constexpr PagePlace kPlaces[kPageKinds] = {{Family::kAdjacency, 'l'}, {Family::kReverse, 'l'},
                                             {Family::kAdjacency, 'c'}, {Family::kAdjacency, 'k'},
                                             {Family::kReverse, 'k'},   {Family::kAdjacency, 'd'},
                                             {Family::kLabels, 'f'},    {Family::kLabels, 'r'},
                                             {Family::kKeys, 'b'},      {Family::kKeys, 'n'}};
  return kPlaces[kind];
}

inline StoreKey StoreKeyOf(PageId page) {
  return {PlaceOf(page.kind).family, PlaceOf(page.kind).letter, page.number};
}

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_GRAPH_SCHEMA_H_
