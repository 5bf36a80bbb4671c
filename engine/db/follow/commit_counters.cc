#include "engine/db/follow/commit_counters.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "engine/base/coding.h"

namespace rockhop {
namespace {

// In the file's order, after the identity. A reader reads them forwards and a writer writes them
// backwards, so that each is at least as new as those before it.
constexpr std::array kFields = {&CommitCounters::count,      &CommitCounters::acknowledged,
                                &CommitCounters::checkpoint, &CommitCounters::slow_commit,
                                &CommitCounters::repairs,    &CommitCounters::removals,
                                &CommitCounters::unfinished};
constexpr size_t kCounterFileBytes = (1 + kFields.size()) * sizeof(uint64_t);

}  // namespace

std::string FirstCommitCounters(uint64_t identity) {
  std::string bytes;
  PutFixed(bytes, identity);
  bytes.resize(kCounterFileBytes);
  return bytes;
}

CommitCounterFile::CommitCounterFile(const HeldFolder& folder, std::optional<uint64_t> identity,
                                     bool writable) {
  const auto fail = [&] {
    Fail(Code::kIoError, "{}: {}", folder / kCommitCounterFile,
         std::generic_category().message(errno));
  };
  const Descriptor file(
      openat(folder.descriptor(), kCommitCounterFile, (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC));
  if (!file.valid() && errno == ENOENT) return;
  struct stat about {};
  if (!file.valid() || fstat(file.get(), &about) != 0) fail();
  if (static_cast<size_t>(about.st_size) < kCounterFileBytes) return;
  void* const memory = mmap(nullptr, kCounterFileBytes, PROT_READ | (writable ? PROT_WRITE : 0),
                            MAP_SHARED, file.get(), 0);
  if (memory == MAP_FAILED) fail();
  words_ = static_cast<std::atomic<uint64_t>*>(memory);
  if (identity && words_[0] != *identity) munmap(std::exchange(words_, nullptr), kCounterFileBytes);
}

CommitCounterFile::~CommitCounterFile() {
  if (present()) munmap(words_, kCounterFileBytes);
}

CommitCounters CommitCounterFile::Read() const {
  CommitCounters posted;
  for (size_t i = 0; present() && i < kFields.size(); ++i) posted.*kFields[i] = words_[kCount + i];
  return posted;
}

void CommitCounterFile::Set(const CommitCounters& posted) {
  for (size_t i = kFields.size() - 1; i > 0; --i) {
    words_[kCount + i].store(posted.*kFields[i], std::memory_order_release);
  }
}

void PostRepair(const HeldFolder& folder) {
  CommitCounterFile counter_file(folder, std::nullopt, true);
  if (!counter_file.present()) return;
  CommitCounters posted = counter_file.Read();
  ++posted.repairs;
  posted.acknowledged = 0;
  counter_file.Post(posted);
}

void PostRemoval(const HeldFolder& folder) {
  CommitCounterFile counter_file(folder, std::nullopt, true);
  if (!counter_file.present()) return;
  CommitCounters posted = counter_file.Read();
  ++posted.removals;
  counter_file.Set(posted);
}

}  // namespace rockhop
