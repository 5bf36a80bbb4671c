#include "engine/storage/rocks/store.h"

#include "engine/base/error.h"
#include "engine/storage/rocks/ingester.h"

namespace rockhop {

Store::Store(const HeldFolder& index, Mode mode, size_t cache_bytes) {
  if (mode == Mode::kCreate) {
    index.files().MakeFolder(index / "store");
  } else if (!index.files().Exists(index / "store/CURRENT")) {
    Fail(Code::kCorruption, "{} is missing", index / "store/CURRENT");
  }
  context_ = std::make_shared<RocksContext>(index, cache_bytes);
  if (mode != Mode::kRead) ingester_ = std::make_unique<Ingester>(context_, mode == Mode::kCreate);
}

Store::~Store() = default;

void Store::StartWriting() {
  if (!ingester_) ingester_ = std::make_unique<Ingester>(context_, false);
}

void Store::StopWriting() { ingester_.reset(); }

std::shared_ptr<const CheckpointReader> Store::OpenCheckpoint() const {
  return std::make_shared<CheckpointReader>(context_);
}

void Store::Ingest(std::vector<SstFile> files, std::string_view description) {
  SstBuilder meta(*this, Family::kMeta, SstBuilder::Layer::kBottom);
  meta.Put(kMetaKey, description);
  meta.Finish(files);
  ingester_->Ingest(files);
}

}  // namespace rockhop
