#include "engine/storage/rocks/store.h"

#include "engine/base/error.h"
#include "engine/storage/rocks/ingester.h"
#include "engine/storage/rocks/rocks_context.h"
#include "engine/storage/rocks/rocks_options.h"

namespace rockhop {
namespace {

// A rebuild in another process may remove the generation that was the latest a moment ago.
std::shared_ptr<RocksContext> OpenLatest(const HeldFolder& index,
                                         const std::shared_ptr<rocksdb::Cache>& cache,
                                         uint64_t& generation) {
  for (uint64_t latest = LatestGeneration(index);;) {
    const StoreFolders folders = StoreFolders::Of(latest);
    Result<std::shared_ptr<RocksContext>> context = Guard([&] {
      const std::string current = index / (folders.store + "/CURRENT");
      if (!index.files().Exists(current)) Fail(Code::kCorruption, "{} is missing", current);
      return std::make_shared<RocksContext>(index, folders, cache);
    });
    if (context.ok()) {
      generation = latest;
      return *std::move(context);
    }
    const uint64_t tried = std::exchange(latest, LatestGeneration(index));
    if (latest <= tried) Check(context.status());
  }
}

std::shared_ptr<RocksContext> Create(const HeldFolder& index, const StoreFolders& folders,
                                     std::shared_ptr<rocksdb::Cache> cache) {
  index.files().MakeFolder(index / folders.store);
  return std::make_shared<RocksContext>(index, folders, std::move(cache));
}

}  // namespace

Store::Store(const HeldFolder& index, Mode mode, size_t cache_bytes) : index_(index) {
  const std::shared_ptr<rocksdb::Cache> cache = MakeBlockCache(cache_bytes);
  context_ = mode == Mode::kCreate ? Create(index, StoreFolders::Of(0), cache)
                                   : OpenLatest(index, cache, generation_);
  if (mode != Mode::kRead) ingester_ = std::make_unique<Ingester>(context_, mode == Mode::kCreate);
}

Store::Store(const HeldFolder& index, std::shared_ptr<RocksContext> unfinished)
    : index_(index),
      unfinished_(true),
      context_(std::move(unfinished)),
      ingester_(std::make_unique<Ingester>(context_, true)) {}

Store::~Store() = default;

std::shared_ptr<RocksContext> Store::context() const {
  const MutexLock lock(mutex_);
  return context_;
}

void Store::FollowLatest() const {
  const MutexLock lock(mutex_);
  if (unfinished_ || LatestGeneration(index_) <= generation_) return;
  context_ = OpenLatest(index_, context_->cache, generation_);
}

void Store::StartWriting() {
  if (ingester_) return;
  FollowLatest();
  ingester_ = std::make_unique<Ingester>(context(), false);
}

void Store::StopWriting() { ingester_.reset(); }

// A generation that is still the latest once its checkpoint is open was whole when that took its
// marks.
std::shared_ptr<const CheckpointReader> Store::OpenCheckpoint() const {
  for (FollowLatest();;) {
    const std::shared_ptr<RocksContext> tried = context();
    auto checkpoint = Guard([&] { return std::make_shared<const CheckpointReader>(tried); });
    FollowLatest();
    if (context() == tried) return Check(std::move(checkpoint));
  }
}

bool Store::Supersedes(const CheckpointReader& checkpoint) const {
  FollowLatest();
  return checkpoint.folder().path() != context()->folder.path();
}

void Store::Ingest(std::vector<SstFile> files, std::string_view description) {
  SstBuilder meta(*this, Family::kMeta, SstBuilder::Layer::kBottom);
  meta.Put(kMetaKey, description);
  meta.Finish(files);
  ingester_->Ingest(files);
}

std::unique_ptr<Store> Store::CreateNext() const {
  RemoveUnfinishedStore(index_);
  return std::unique_ptr<Store>(
      new Store(index_, Create(index_, StoreFolders::Unfinished(), context()->cache)));
}

void Store::SwitchTo(std::unique_ptr<Store> next) {
  next.reset();
  StopWriting();
  const Files& files = index_.files();
  files.Rename(index_ / StoreFolders::Unfinished().store,
               index_ / StoreFolders::Of(LatestGeneration(index_) + 1).store);
  RemoveUnfinishedStore(index_);
  files.SyncFolder(index_.path());
  StartWriting();
}

}  // namespace rockhop
