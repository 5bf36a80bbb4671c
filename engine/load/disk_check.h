// Refuses a load that the disk cannot hold, before it has spent hours finding that out.
//
// A load learns its size step by step, and asks again at each. Invariant: every estimate is on the
// low side, so that no load which would have fitted is refused.

#ifndef ROCKHOP_ENGINE_LOAD_DISK_CHECK_H_
#define ROCKHOP_ENGINE_LOAD_DISK_CHECK_H_

#include <cstdint>
#include <string>

#include "engine/base/io/held_folder.h"
#include "rockhop/options.h"

namespace rockhop {

// The bytes that are on disk at one moment of a load.
struct DiskNeed {
  uint64_t index = 0;
  uint64_t scratch = 0;
};

class DiskCheck {
 public:
  // Passes everything.
  DiskCheck() = default;
  // Before anything is written. `note` may be empty.
  DiskCheck(const HeldFolder& index, const HeldFolder& scratch, NoteCallback note);

  // Throws Code::kIoError unless the room that was free at the start holds it.
  void Require(DiskNeed need) const;
  // The same, and tells the user of a need that is large, and a good deal more than was last told.
  void Announce(DiskNeed need);

 private:
  struct Disk {
    std::string folder;
    uint64_t free = UINT64_MAX;
  };

  Disk index_;
  Disk scratch_;
  bool same_disk_ = false;
  NoteCallback note_;
  uint64_t announced_ = 0;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_LOAD_DISK_CHECK_H_
