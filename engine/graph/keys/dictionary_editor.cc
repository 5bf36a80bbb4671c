#include "engine/graph/keys/dictionary_editor.h"

#include <algorithm>
#include <bit>

#include "engine/graph/keys/key_table.h"

namespace rockhop {

BytePage& DictionaryEditor::Edit(PageId page, size_t bytes) {
  const BytePage& old = Read(page);
  if (old.room() >= bytes) return *reinterpret_cast<BytePage*>(writer_.Mutable(page));
  BytePage::Make(buffer_, old.bytes(), bytes + old.bytes().size() / 4);
  return *reinterpret_cast<BytePage*>(writer_.Replace(page, buffer_));
}

Vertex DictionaryEditor::Add(const Key& key) {
  // The direct range can grow only while no other number lies above it.
  if (key.is_integer() && info_.direct_keys == info_.slots &&
      key.integer() < DirectKeyLimit(info_.vertices)) {
    info_.slots = info_.direct_keys = key.integer() + 1;
    writer_.Grown();
    return static_cast<Vertex>(key.integer());
  }
  const auto v = static_cast<Vertex>(info_.slots++);
  writer_.Grown();
  if (NameSlot(v) == 0) {
    BytePage::Make(buffer_, std::string(kNameEndsBytes, '\0'));
    writer_.Replace(NamesPage(v), buffer_);
  }
  EncodeKey(key, name_);
  BytePage& names = Edit(NamesPage(v), name_.size());
  names.Insert(names.bytes().size(), name_);
  EndName({names.data(), names.bytes().size()}, NameSlot(v));

  if (info_.paged_keys() > kKeysPerBucket * info_.key_buckets) AddBucket();
  const uint64_t hash = HashKey(key);
  const uint64_t entry = BucketEntry(hash, v);
  BytePage& bucket = Edit(BucketFor(hash), sizeof entry);
  const std::span<const uint64_t> entries = EntriesOf(bucket);
  const size_t at = std::ranges::lower_bound(entries, entry) - entries.begin();
  bucket.Insert(at * sizeof entry, BytesOfEntries({&entry, 1}));
  return v;
}

void DictionaryEditor::SetBucket(uint32_t number, std::span<const uint64_t> entries) {
  BytePage::Make(buffer_, BytesOfEntries(entries));
  writer_.Replace({kKeyBuckets, number}, buffer_);
}

// The new bucket takes its share of the keys of one old one.
void DictionaryEditor::AddBucket() {
  const auto added = static_cast<uint32_t>(info_.key_buckets++);
  writer_.Grown();
  if (added == 0) return SetBucket(added, {});
  const uint32_t split = added - std::bit_floor(added);
  const std::span<const uint64_t> cached = EntriesOf(Read({kKeyBuckets, split}));
  std::vector<uint64_t> staying;
  std::vector<uint64_t> moving;
  for (const uint64_t entry : std::vector(cached.begin(), cached.end())) {
    if (BucketFor(HashKey(KeyOf(static_cast<Vertex>(entry)))).number == added) {
      moving.push_back(entry);
    } else {
      staying.push_back(entry);
    }
  }
  SetBucket(split, staying);
  SetBucket(added, moving);
}

}  // namespace rockhop
