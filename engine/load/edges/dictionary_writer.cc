#include "engine/load/edges/dictionary_writer.h"

#include "engine/base/io/sorter.h"
#include "engine/base/io/spool_window.h"
#include "engine/graph/keys/key_pages.h"
#include "engine/graph/keys/key_table.h"
#include "engine/graph/schema.h"

namespace rockhop {

DictionaryWriter::DictionaryWriter(const Store& store, SstBuilder::Layer layer, Vertex first,
                                   const Workspace& work)
    : work_(work),
      first_(first),
      names_(store, Family::kKeys, layer),
      buckets_(store, Family::kKeys, layer),
      hashes_(work.space, work.memory / 16),
      hash_writer_(hashes_) {}

void DictionaryWriter::Add(std::string_view encoded_key) {
  if (page_.empty()) page_.resize(kNameEndsBytes);
  page_ += encoded_key;
  EndName(page_, count_ % kNamesPerPage);
  hash_writer_.Push(HashName(encoded_key));
  if (++count_ % kNamesPerPage == 0) PutNames();
}

void DictionaryWriter::PutNames() {
  const auto number = static_cast<uint32_t>((count_ - 1) / kNamesPerPage);
  names_.Put(StoreKeyOf({kKeyNames, number}).bytes(), page_);
  page_.clear();
}

// The buckets are known only once the keys are counted.
uint64_t DictionaryWriter::Finish(std::vector<SstFile>& files) {
  if (!page_.empty()) PutNames();
  names_.Finish(files);
  hash_writer_.Flush();
  const uint64_t buckets = DivideUp(count_, kKeysPerBucket);
  Sorter<WideRecord> entries(work_.space, work_.memory / 4, work_.threads, work_.Poller());
  SpoolWindow<uint64_t> hashes(hashes_, 64 * kKiB);
  for (uint64_t i = 0; i < count_; ++i) {
    const uint64_t hash = *hashes.Get(i, 1);
    entries.Push({BucketEntry(hash, static_cast<Vertex>(first_ + i)), BucketOf(hash, buckets)});
  }
  SortedCursor<WideRecord> entry(entries);
  for (uint32_t bucket = 0; bucket < buckets; ++bucket) {
    page_.clear();
    for (; !entry.done() && entry->high == bucket; entry.Advance()) PutFixed(page_, entry->low);
    buckets_.Put(StoreKeyOf({kKeyBuckets, bucket}).bytes(), page_);
    work_.reporter->Advance(0);
  }
  buckets_.Finish(files);
  return buckets;
}

}  // namespace rockhop
