#include "engine/load/disk_check.h"

#include "engine/base/error.h"
#include "engine/base/memory/memory.h"
#include "engine/base/text.h"

namespace rockhop {

DiskCheck::DiskCheck(const HeldFolder& index, const HeldFolder& scratch, NoteCallback note)
    : index_{index.path(), index.FreeBytes()},
      scratch_{scratch.path(), scratch.FreeBytes()},
      same_disk_(index.SharesDiskWith(scratch)),
      note_(std::move(note)) {}

void DiskCheck::Require(DiskNeed need) const {
  const auto require = [](const Disk& disk, uint64_t bytes, bool for_scratch) {
    if (bytes <= disk.free) return;
    Fail(Code::kIoError,
         "not enough disk space: the load needs at least {} in {}, and {} is free; make room{}",
         HumanBytes(bytes), disk.folder, HumanBytes(disk.free),
         for_scratch ? ", or give more --memory or a --temp-dir on another disk" : "");
  };
  require(index_, need.index, false);
  require(scratch_, need.scratch + (same_disk_ ? need.index : 0), true);
}

void DiskCheck::Announce(DiskNeed need) {
  constexpr uint64_t kLarge = 1024 * kMiB;
  Require(need);
  const uint64_t total = need.index + need.scratch;
  if (!note_ || total < std::max(kLarge, announced_ + announced_ / 4)) return;
  announced_ = total;
  note_(fmt::format("note: the load needs at least {} of disk", HumanBytes(total)));
}

}  // namespace rockhop
