#include "engine/storage/rocks/sst_builder.h"

#include <rocksdb/sst_file_writer.h>

#include "engine/base/error.h"
#include "engine/storage/rocks/rocks_context.h"
#include "engine/storage/rocks/store.h"

namespace rockhop {

SstBuilder::SstBuilder(const Store& store, Family family, Layer layer)
    : context_(store.context()), family_(family), layer_(layer) {}

SstBuilder::~SstBuilder() = default;

void SstBuilder::Put(std::string_view key, std::string_view value) {
  if (value.empty() && layer_ == Layer::kBottom) return;
  if (!writer_) {
    const rocksdb::Options options = context_->OptionsFor(layer_ == Layer::kUpper);
    writer_ = std::make_unique<rocksdb::SstFileWriter>(rocksdb::EnvOptions(options), options,
                                                       nullptr, false);
    files_.push_back(
        {family_, fmt::format("{}/{}.sst", context_->staging, context_->staged_files++), 0});
    CheckIo(writer_->Open(files_.back().path), files_.back().path);
  }
  CheckIo(value.empty() ? writer_->Delete(key) : writer_->Put(key, value), files_.back().path);
  if (writer_->FileSize() >= kMaxSstBytes) CloseFile();
}

void SstBuilder::CloseFile() {
  rocksdb::ExternalSstFileInfo info;
  CheckIo(writer_->Finish(&info), files_.back().path);
  files_.back().bytes = info.file_size;
  writer_.reset();
}

void SstBuilder::Finish(std::vector<SstFile>& files) {
  if (writer_) CloseFile();
  files.insert(files.end(), files_.begin(), files_.end());
  files_.clear();
}

}  // namespace rockhop
