#ifndef ROCKHOP_ENGINE_BASE_IO_FILE_LOCK_H_
#define ROCKHOP_ENGINE_BASE_IO_FILE_LOCK_H_

#include <string>

#include "engine/base/io/descriptor.h"
#include "engine/base/io/held_folder.h"
#include "engine/base/process/process.h"

namespace rockhop {

// An flock on a file or a folder, which needs no right to write. It ends with this object or with
// this process. A forked child neither keeps it nor ends it.
class FileLock {
 public:
  enum Mode { kShared, kExclusive };

  // `name` is in `folder`, and "." locks the folder. Throws Code::kInUse at once, with `refusal`.
  FileLock(const HeldFolder& folder, const char* name, Mode mode, std::string_view refusal);
  ~FileLock();

 private:
  Descriptor descriptor_;
  ForkHook in_child_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_FILE_LOCK_H_
