// Which column family and key each stored thing has.

#ifndef ROCKHOP_ENGINE_STORE_SCHEMA_H_
#define ROCKHOP_ENGINE_STORE_SCHEMA_H_

#include <cstdint>
#include <string_view>

#include "index/types.h"

namespace rockhop {

enum class Family { kAdjacency, kReverse, kLabels, kKeys, kMeta };
inline constexpr Family kAllFamilies[] = {Family::kAdjacency, Family::kReverse, Family::kLabels,
                                          Family::kKeys, Family::kMeta};
inline constexpr int kFamilies = std::size(kAllFamilies);

inline constexpr std::string_view kMetaKey = "meta";
// Format version 1 has two records for each key: its number under this letter and the encoded key,
inline constexpr std::string_view kNumberOfKey = "k";
// and the encoded key under this letter and the number.
inline constexpr std::string_view kKeyOfNumber = "v";

// The kinds of page. Each has pages numbered from 0. A kind that has two directions is followed by
// its backward one, and lists then by their hubs' chunks.
enum Table : uint32_t {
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
inline constexpr uint32_t kTables = kKeyNames + 1;
// In the order of their keys within each column family.
inline constexpr Table kTablesInKeyOrder[kTables] = {
    kChunks,       kCoreChunks, kCoreLists,   kLists,      kCoreReverseLists,
    kReverseLists, kRows,       kReverseRows, kKeyBuckets, kKeyNames};

constexpr bool HoldsLists(Table table) { return table <= kCoreChunks; }
constexpr bool HoldsCore(Table table) { return table >= kCoreLists && table <= kCoreChunks; }
constexpr bool HoldsChunks(Table table) { return table == kChunks || table == kCoreChunks; }
constexpr bool HoldsRows(Table table) { return table == kRows || table == kReverseRows; }
// `forward` is kLists, kCoreLists or kRows.
constexpr Table InDirection(Table forward, Direction direction) {
  return static_cast<Table>(forward + uint32_t{direction});
}
constexpr Table ChunksOf(Table forward) { return static_cast<Table>(forward + 2); }

struct PageId {
  Table table;
  uint32_t number;

  friend bool operator==(const PageId&, const PageId&) = default;
};

// A letter and a big-endian number, so that keys sort by number.
class StoreKey {
 public:
  static constexpr size_t kBytes = 5;

  StoreKey(Family family, char letter, uint32_t number) : family_(family), bytes_{letter} {
    for (int i = 0; i < 4; ++i) bytes_[4 - i] = static_cast<char>(number >> 8 * i);
  }
  explicit StoreKey(PageId page)
      : StoreKey(kPlaces[page.table].family, kPlaces[page.table].letter, page.number) {}

  static Family FamilyOf(Table table) { return kPlaces[table].family; }

  static uint32_t NumberIn(std::string_view bytes) {
    uint32_t number = 0;
    for (const char byte : bytes.substr(1)) number = number << 8 | static_cast<uint8_t>(byte);
    return number;
  }

  Family family() const { return family_; }
  std::string_view bytes() const { return {bytes_, kBytes}; }
  // What all keys of this kind start with.
  std::string_view prefix() const { return {bytes_, 1}; }

 private:
  struct Place {
    Family family;
    char letter;
  };
  static constexpr Place kPlaces[kTables] = {{Family::kAdjacency, 'l'}, {Family::kReverse, 'l'},
                                             {Family::kAdjacency, 'c'}, {Family::kAdjacency, 'k'},
                                             {Family::kReverse, 'k'},   {Family::kAdjacency, 'd'},
                                             {Family::kLabels, 'f'},    {Family::kLabels, 'r'},
                                             {Family::kKeys, 'b'},      {Family::kKeys, 'n'}};

  Family family_;
  char bytes_[kBytes] = {};
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_STORE_SCHEMA_H_
