// Where work that exceeds its memory may spill.

#ifndef ROCKHOP_ENGINE_BASE_IO_SCRATCH_FOLDERS_H_
#define ROCKHOP_ENGINE_BASE_IO_SCRATCH_FOLDERS_H_

#include <string>
#include <vector>

#include "engine/base/io/held_folder.h"
#include "engine/base/io/spool.h"
#include "rockhop/options.h"

namespace rockhop {

struct ScratchFolders {
  // Throws Code::kInvalidArgument.
  explicit ScratchFolders(const Resources& resources);

  // The temp_dir option's folder. Without one, the first folder that is on a disk and may be
  // written: a writer tries its index's before the temporary ones, and a reader after them.
  ScratchSpace ChooseScratch(const HeldFolder& index, bool writer) const;

  Files files;
  std::string temp_dir;  // Absolute, or empty.
  std::vector<std::string> temporary_folders;
  NoteCallback note;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_SCRATCH_FOLDERS_H_
