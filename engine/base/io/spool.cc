#include "engine/base/io/spool.h"

#include <cstring>

namespace rockhop {

uint64_t Spool::Extend(size_t count) {
  if (!file_ && size_ + count > allowance_) MoveToFile();
  if (!file_ && memory_.size() == 0) memory_ = Mapping(allowance_);
  return std::exchange(size_, size_ + count);
}

uint64_t Spool::Append(const void* bytes, size_t count) {
  const uint64_t offset = Extend(count);
  Write(offset, bytes, count);
  return offset;
}

void Spool::Write(uint64_t offset, const void* bytes, size_t count) {
  if (count == 0) return;
  if (file_) return file_->Write(offset, bytes, count);
  std::memcpy(memory_.as() + offset, bytes, count);
}

void Spool::Read(uint64_t offset, void* bytes, size_t count) const {
  if (count == 0) return;
  if (file_) return file_->Read(offset, bytes, count);
  std::memcpy(bytes, memory_.as() + offset, count);
}

void Spool::MoveToFile() {
  if (file_) return;
  auto file = std::make_unique<ScratchFile>(space_.files, space_.folder);
  if (space_.on_spill) space_.on_spill();
  if (size_ > 0) file->Write(0, memory_.as(), size_);
  file_ = std::move(file);
  memory_ = Mapping();
}

void Spool::Clear() {
  size_ = 0;
  file_.reset();
  memory_ = Mapping();
}

}  // namespace rockhop
