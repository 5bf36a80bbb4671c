#include "engine/storage/rocks/checkpoint_reader.h"

#include <rocksdb/cache.h>
#if __has_include(<rocksdb/advanced_cache.h>)
#include <rocksdb/advanced_cache.h>  // From RocksDB 8 on, it defines Cache.
#endif

#include <optional>

#include "engine/base/error.h"
#include "engine/base/io/folder_marks.h"
#include "engine/base/memory/memory.h"
#include "engine/storage/rocks/rocks_context.h"

namespace rockhop {
namespace {

// Index blocks take less than this share of the tables.
constexpr uint64_t kTableBytesPerIndexByte = 64;
// Pinned index blocks are read on opening, which must stay quick. They may overfill the smallest
// cache, which then holds nothing else.
constexpr uint64_t kMostPinnedBytes = 8 * kMiB;

}  // namespace

struct CheckpointReader::Parts {
  rocksdb::Status Get(Family family, std::string_view key, std::string& value, bool wait) const {
    rocksdb::ReadOptions options;
    options.fill_cache = !pinned;
    if (!wait) options.io_timeout = std::chrono::microseconds(1);
    value.clear();
    const rocksdb::Status status = (*db)->Get(options, db->Handle(family), key, &value);
    return status.IsNotFound() ? rocksdb::Status::OK() : status;
  }

  // The names of the tables and of the manifest, and how much of that this snapshot has read.
  std::pair<std::vector<std::string>, uint64_t> ListFiles() const {
    std::vector<std::string> names;
    uint64_t manifest_bytes = 0;
    context->CheckRead((*db)->GetLiveFiles(names, &manifest_bytes, false));
    for (std::string& name : names) name.erase(0, name.find_first_not_of('/'));
    std::erase_if(names, [](const std::string& name) { return !StoreFileNumber(name); });
    return {names, manifest_bytes};
  }

  std::shared_ptr<RocksContext> context;
  std::optional<FolderMarks> lease;  // On the files that it has.
  std::optional<RocksDatabase> db;
  // If all index blocks are pinned, pages bypass the block cache, which is only in their way.
  bool pinned = false;
};

CheckpointReader::CheckpointReader(std::shared_ptr<RocksContext> context)
    : parts_(std::make_unique<Parts>()) {
  const HeldFolder& folder = context->folder;
  parts_->context = std::move(context);
  parts_->lease.emplace(folder).HoldAll();
  parts_->pinned = folder.files().TreeSize(folder.path()) / kTableBytesPerIndexByte <=
                   std::min<uint64_t>(2 * parts_->context->cache->GetCapacity(), kMostPinnedBytes);
  // With all of its files open, it goes on when the folder is removed. Two snapshots and the
  // ingester share the limit.
  rocksdb::DBOptions options = parts_->context->options;
  options.max_open_files /= 3;
  if (std::ssize(folder.files().List(folder.path())) <= options.max_open_files) {
    options.max_open_files = -1;
  }
  const UndisturbedScope scope;
  parts_->db.emplace(*parts_->context, options, RocksDatabase::Access::kRead, parts_->pinned);
  std::vector<uint64_t> numbers;
  if (options.max_open_files != -1) numbers.push_back(kWholeStoreMark);
  for (const std::string& name : parts_->ListFiles().first)
    numbers.push_back(StoreFileNumber(name).value());
  std::ranges::sort(numbers);
  parts_->lease->KeepOnly(numbers);
}

CheckpointReader::~CheckpointReader() {
  const UndisturbedScope scope;
  parts_->db.reset();
  parts_->lease.reset();
  parts_->context->guarded.delete_released();
}

void CheckpointReader::Get(Family family, std::string_view key, std::string& value) const {
  parts_->context->CheckRead(parts_->Get(family, key, value, true));
}

// After a true failure it returns false too, and the Get that follows tells of it.
bool CheckpointReader::TryGet(const StoreKey& key, std::string& value) const {
  return parts_->Get(key.family(), key.bytes(), value, false).ok();
}

void CheckpointReader::Scan(
    Family family, std::string_view prefix,
    const std::function<bool(std::string_view, std::string_view)>& visit) const {
  const RocksDatabase& db = *parts_->db;
  rocksdb::ReadOptions options;
  options.fill_cache = false;
  const std::unique_ptr<rocksdb::Iterator> it(db->NewIterator(options, db.Handle(family)));
  it->Seek(prefix);
  while (it->Valid() && it->key().starts_with(prefix) &&
         visit(it->key().ToStringView(), it->value().ToStringView())) {
    it->Next();
  }
  parts_->context->CheckRead(it->status());
}

std::string CheckpointReader::ReadDescription() const {
  std::string bytes;
  Get(Family::kMeta, kMetaKey, bytes);
  if (bytes.empty()) {
    Fail(Code::kCorruption, "{} is damaged: it does not describe a graph",
         parts_->context->folder.path());
  }
  return bytes;
}

const HeldFolder& CheckpointReader::folder() const { return parts_->context->folder; }

void CheckpointReader::VerifyChecksums() const {
  const RocksContext& context = *parts_->context;
  for (const std::string& name : parts_->ListFiles().first) {
    if (name.ends_with(".sst")) context.CheckRead(context.VerifyTable(context.folder / name));
  }
}

void CheckpointReader::CopyTo(const HeldFolder& index) const {
  const std::string path = index / StoreFolders::Of(0).store;
  index.files().MakeFolder(path);
  const HeldFolder copy(index.files(), path);
  const HeldFolder& folder = parts_->context->folder;
  const auto [names, manifest_bytes] = parts_->ListFiles();
  for (const std::string& name : names) {
    if (name.ends_with(".sst")) {
      folder.ShareFile(name, copy);
    } else {
      copy.files().WriteSynced(copy / name,
                               folder.files().ReadAll(folder / name).substr(0, manifest_bytes));
      copy.files().WriteSynced(copy / "CURRENT", name + "\n");
    }
  }
  copy.files().SyncFolder(copy.path());
}

}  // namespace rockhop
