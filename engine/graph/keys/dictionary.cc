#include "engine/graph/keys/dictionary.h"

#include <vector>

#include "engine/graph/keys/key_table.h"

namespace rockhop {
namespace {

Vertex DecodeNumber(std::string_view bytes, uint64_t slots) {
  Decoder in(bytes, "a key's vertex number");
  const auto v = in.Fixed<Vertex>();
  in.Require(v < slots);
  return v;
}

[[noreturn]] void Mismatch() {
  Fail(Code::kCorruption, "the stored keys and their vertex numbers do not match");
}

}  // namespace

Vertex Dictionary::Candidate(uint64_t hash, size_t skipped) {
  if (info().key_buckets == 0) return kNoVertex;
  const std::span<const uint64_t> entries = EntriesOf(Read(BucketFor(hash)));
  const size_t at = FirstEntryFor(entries, hash) + skipped;
  if (at >= entries.size()) return kNoVertex;
  const auto v = static_cast<Vertex>(entries[at]);
  if (entries[at] != BucketEntry(hash, v)) return kNoVertex;
  if (v < info().first_paged_key() || v >= info().slots) Mismatch();
  return v;
}

Vertex Dictionary::LookUp(const Key& key, uint64_t hash) {
  for (size_t skipped = 0;; ++skipped) {
    const Vertex v = Candidate(hash, skipped);
    if (v == kNoVertex) return LookUpRecord(key);
    if (IsNameOf(NameOf(v), key)) return v;
  }
}

Vertex Dictionary::LookUpRecord(const Key& key) {
  if (info().record_keys == 0) return kNoVertex;
  EncodeKey(key, encoded_);
  std::string number;
  records().Get(Family::kKeys, encoded_.insert(0, kNumberOfKey), number);
  return number.empty() ? kNoVertex : DecodeNumber(number, info().slots);
}

// Each pass asks for the memory that the next one reads.
void Dictionary::FindAll(std::span<const Key* const> keys, std::span<Vertex> vertices) {
  struct Sought {
    size_t place;
    uint64_t hash;
  };
  Sought sought[kMostAtOnce];
  size_t count = 0;
  for (size_t i = 0; i < keys.size(); ++i) {
    if (IsDirect(*keys[i]) || info().key_buckets == 0) {
      vertices[i] = Find(*keys[i]);
      continue;
    }
    sought[count] = {i, HashKey(*keys[i])};
    PrefetchLine(pages_.Peek(BucketFor(sought[count++].hash)));
  }
  pages_.FetchAll(count, [&](size_t i) { return BucketFor(sought[i].hash); });
  for (const auto [place, hash] : std::span(sought, count)) {
    const std::span<const uint64_t> entries = EntriesOf(Read(BucketFor(hash)));
    PrefetchLine(entries.data() + LikelyEntryFor(entries, hash));
  }

  Vertex candidates[kMostAtOnce];
  size_t found = 0;
  for (const auto [place, hash] : std::span(sought, count)) {
    vertices[place] = Candidate(hash, 0);
    if (vertices[place] == kNoVertex) continue;
    candidates[found++] = vertices[place];
    PrefetchLine(pages_.Peek(NamesPage(vertices[place])));
  }
  pages_.FetchAll(found, [&](size_t i) { return NamesPage(candidates[i]); });
  for (const Vertex v : std::span(candidates, found)) PrefetchLine(NameOf(v).data());

  for (const auto [place, hash] : std::span(sought, count)) {
    const bool confirmed =
        vertices[place] != kNoVertex && IsNameOf(NameOf(vertices[place]), *keys[place]);
    if (!confirmed) vertices[place] = LookUp(*keys[place], hash);
  }
}

Key Dictionary::KeyOf(Vertex v) {
  if (v < info().direct_keys) return v;
  if (v >= info().first_paged_key()) return DecodeKey(NameOf(v));
  records().Get({Family::kKeys, kKeyOfNumber[0], v}, encoded_);
  return DecodeKey(encoded_);
}

// Sums of hashes compare the two sides in two scans, without a look-up for each key.
void Dictionary::Verify() {
  const auto hash_of = [](uint64_t entry, uint32_t bucket) {
    return Hash(BytesOfEntries({&entry, 1}), bucket);
  };
  uint64_t balance = 0;
  for (uint64_t v = info().first_paged_key(); v < info().slots; ++v) {
    const uint64_t hash = HashKey(KeyOf(static_cast<Vertex>(v)));
    balance += hash_of(BucketEntry(hash, static_cast<Vertex>(v)), BucketFor(hash).number);
    if (NameSlot(static_cast<Vertex>(v)) == 0) pages_.Poll();
  }
  for (uint32_t bucket = 0; bucket < info().key_buckets; ++bucket) {
    pages_.Poll();
    const std::span<const uint64_t> entries = EntriesOf(Read({kKeyBuckets, bucket}));
    if (!std::ranges::is_sorted(entries)) Mismatch();
    for (const uint64_t entry : entries) balance -= hash_of(entry, bucket);
  }
  if (balance != 0) Mismatch();
  pages_.End();
  VerifyRecords();
  pages_.Resume();
}

void Dictionary::VerifyRecords() const {
  const CheckpointReader& stored = records();
  uint64_t balance = 0;
  uint64_t count = 0;
  stored.Scan(Family::kKeys, kNumberOfKey, [&](std::string_view key, std::string_view value) {
    balance += Hash(key.substr(1), DecodeNumber(value, info().slots));
    ++count;
    return true;
  });
  stored.Scan(Family::kKeys, kKeyOfNumber, [&](std::string_view key, std::string_view value) {
    balance -= Hash(value, StoreKey::NumberIn(key));
    return true;
  });
  if (balance != 0 || count != info().record_keys) Mismatch();
}

}  // namespace rockhop
