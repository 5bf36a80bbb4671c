#include "engine/base/io/folder_marks.h"

#include <fcntl.h>

#include <cerrno>
#include <system_error>

#include "engine/base/error.h"

namespace rockhop {
namespace {

[[noreturn]] void FailToLock(const std::string& path) {
  Fail(Code::kIoError, "cannot lock {}: {}", path, std::generic_category().message(errno));
}

}  // namespace

FolderMarks::FolderMarks(const HeldFolder& folder)
    : path_(folder.path()),
      in_child_(ForkHook::When::kInChild, [this] { descriptor_ = Descriptor(); }) {
  const UndisturbedScope scope;
  descriptor_ = Descriptor(openat(folder.descriptor(), ".", O_RDONLY | O_CLOEXEC));
  if (!descriptor_.valid()) FailToLock(path_);
}

// Closing alone would leave them with a child that has not yet run its hook, or its exec.
FolderMarks::~FolderMarks() {
  const UndisturbedScope scope;
  if (descriptor_.valid()) static_cast<void>(Guard([&] { KeepOnly({}); }));
  descriptor_ = Descriptor();
}

int FolderMarks::Control(int command, int type, uint64_t first, uint64_t count) const {
  struct flock range {};
  range.l_type = static_cast<short>(type);
  range.l_whence = SEEK_SET;
  range.l_start = static_cast<off_t>(first);
  range.l_len = static_cast<off_t>(count);
  if (fcntl(descriptor_.get(), command, &range) != 0) FailToLock(path_);
  return range.l_type;
}

void FolderMarks::Hold(uint64_t number) const { Control(F_OFD_SETLK, F_RDLCK, number, 1); }

void FolderMarks::HoldAll() const { Control(F_OFD_SETLK, F_RDLCK, 0, 0); }

void FolderMarks::KeepOnly(std::span<const uint64_t> numbers) const {
  uint64_t gap = 0;
  for (const uint64_t number : numbers) {
    if (number > gap) Control(F_OFD_SETLK, F_UNLCK, gap, number - gap);
    gap = number + 1;
  }
  Control(F_OFD_SETLK, F_UNLCK, gap, 0);
}

bool FolderMarks::HeldByAnother(uint64_t number) const {
  return Control(F_OFD_GETLK, F_WRLCK, number, 1) != F_UNLCK;
}

}  // namespace rockhop
