#include "engine/base/io/file_lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <system_error>

#include "engine/base/error.h"

namespace rockhop {

FileLock::FileLock(const HeldFolder& folder, const char* name, Mode mode, std::string_view refusal)
    : in_child_(ForkHook::When::kInChild, [this] { descriptor_ = Descriptor(); }) {
  const UndisturbedScope scope;
  Descriptor opened(openat(folder.descriptor(), name, O_RDONLY | O_CLOEXEC));
  if (opened.valid() && flock(opened.get(), (mode == kShared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0) {
    descriptor_ = std::move(opened);
    return;
  }
  const int cause = errno;
  if (cause == EWOULDBLOCK) Fail(Code::kInUse, "{} is in use: {}", folder.path(), refusal);
  Fail(Code::kIoError, "cannot lock {}: {}", folder.path(), std::generic_category().message(cause));
}

// Closing alone would leave the lock with a child that has not yet run its hook, or its exec.
FileLock::~FileLock() {
  const UndisturbedScope scope;
  if (descriptor_.valid()) flock(descriptor_.get(), LOCK_UN);
  descriptor_ = Descriptor();
}

}  // namespace rockhop
