#include "engine/store/dictionary.h"

#include "engine/base/coding.h"

namespace rockhop {
namespace {

Vertex DecodeNumber(std::string_view bytes, uint64_t slots) {
  Decoder in(bytes, "a key's vertex number");
  const auto v = in.Fixed<Vertex>();
  in.Require(v < slots);
  return v;
}

}  // namespace

void DictionaryWriter::AddByKey(std::string_view encoded_key, Vertex v) {
  std::string number;
  PutFixed(number, v);
  numbers_.Put(std::string(1, kNumberOfKey).append(encoded_key), number);
}

void DictionaryWriter::AddByNumber(std::string_view encoded_key, Vertex v) {
  keys_.Put(StoreKey::KeyOfVertex(v).bytes(), encoded_key);
}

void DictionaryWriter::Finish(std::vector<SstFile>& files) {
  numbers_.Finish(files);
  keys_.Finish(files);
}

Vertex Dictionary::LookUp(const Key& key) const {
  if (info_.direct_keys == info_.slots) return kNoVertex;
  std::string encoded;
  EncodeKey(key, encoded);
  if (const auto recent = recent_.Find(encoded)) return first_recent() + *recent;
  if (info_.direct_keys == first_recent()) return kNoVertex;
  std::string number;
  stored_->Get(Family::kKeys, encoded.insert(0, 1, kNumberOfKey), number);
  return number.empty() ? kNoVertex : DecodeNumber(number, info_.slots);
}

Key Dictionary::KeyOf(Vertex v) const {
  if (v < info_.direct_keys) return v;
  if (v >= first_recent()) return DecodeKey(recent_[v - first_recent()]);
  std::string encoded;
  stored_->Get(StoreKey::KeyOfVertex(v), encoded);
  return DecodeKey(encoded);
}

Vertex Dictionary::Add(const Key& key) {
  // The direct range can grow only while no other number lies above it.
  if (key.is_integer() && info_.direct_keys == info_.slots &&
      key.integer() < DirectKeyLimit(info_.vertices)) {
    info_.slots = info_.direct_keys = key.integer() + 1;
  } else {
    std::string encoded;
    EncodeKey(key, encoded);
    recent_.Intern(encoded);
    ++info_.slots;
  }
  return static_cast<Vertex>(info_.slots - 1);
}

void Dictionary::WriteRecent(const Store& store, std::vector<SstFile>& files) const {
  DictionaryWriter writer(store, SstBuilder::Layer::kUpper);
  for (const uint32_t i : recent_.Sorted()) writer.AddByKey(recent_[i], first_recent() + i);
  for (uint32_t i = 0; i < recent_.size(); ++i) writer.AddByNumber(recent_[i], first_recent() + i);
  writer.Finish(files);
}

// Sums of hashes compare the two sets of records in two scans, without a look-up for each.
void Dictionary::Verify() const {
  uint64_t balance = 0;
  uint64_t count = 0;
  stored_->Scan(Family::kKeys, {&kNumberOfKey, 1},
                [&](std::string_view key, std::string_view value) {
                  balance += Hash(key.substr(1), DecodeNumber(value, info_.slots));
                  ++count;
                  return true;
                });
  stored_->Scan(Family::kKeys, StoreKey::KeyOfVertex(0).prefix(),
                [&](std::string_view key, std::string_view value) {
                  balance -= Hash(value, StoreKey::NumberIn(key));
                  return true;
                });
  if (balance != 0 || count != first_recent() - info_.direct_keys) {
    Fail(Code::kCorruption, "the stored keys and their vertex numbers do not match");
  }
}

}  // namespace rockhop
