#ifndef ROCKHOP_ENGINE_BASE_IO_FOLDER_MARKS_H_
#define ROCKHOP_ENGINE_BASE_IO_FOLDER_MARKS_H_

#include <cstdint>
#include <span>

#include "engine/base/io/descriptor.h"
#include "engine/base/io/held_folder.h"
#include "engine/base/process/process.h"

namespace rockhop {

// Numbers that this object holds on a folder, which any other can test for, in any process. They
// are shared locks on bytes of the folder, so they need no right to write, and keep no one waiting.
// They end with this object or with this process, and a forked child neither keeps nor ends them.
class FolderMarks {
 public:
  explicit FolderMarks(const HeldFolder& folder);
  ~FolderMarks();

  void Hold(uint64_t number) const;
  void HoldAll() const;
  // Lets go of all but these, which are in ascending order.
  void KeepOnly(std::span<const uint64_t> numbers) const;
  bool HeldByAnother(uint64_t number) const;

 private:
  // A count of 0 has no end. Returns the type that fcntl leaves.
  int Control(int command, int type, uint64_t first, uint64_t count) const;

  std::string path_;
  Descriptor descriptor_;
  ForkHook in_child_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_IO_FOLDER_MARKS_H_
