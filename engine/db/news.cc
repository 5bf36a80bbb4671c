#include "engine/db/news.h"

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
constexpr std::array kFields = {&News::count,       &News::acknowledged, &News::checkpoint,
                                &News::slow_commit, &News::repairs,      &News::removals,
                                &News::unfinished};
constexpr size_t kNewsBytes = (1 + kFields.size()) * sizeof(uint64_t);

}  // namespace

std::string FirstNews(uint64_t identity) {
  std::string bytes;
  PutFixed(bytes, identity);
  bytes.resize(kNewsBytes);
  return bytes;
}

NewsBoard::NewsBoard(const HeldFolder& folder, std::optional<uint64_t> identity, bool writable) {
  const auto fail = [&] {
    Fail(Code::kIoError, "{}: {}", folder / kNewsFile, std::generic_category().message(errno));
  };
  const Descriptor file(
      openat(folder.descriptor(), kNewsFile, (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC));
  if (!file.valid() && errno == ENOENT) return;
  struct stat about {};
  if (!file.valid() || fstat(file.get(), &about) != 0) fail();
  if (static_cast<size_t>(about.st_size) < kNewsBytes) return;
  void* const memory =
      mmap(nullptr, kNewsBytes, PROT_READ | (writable ? PROT_WRITE : 0), MAP_SHARED, file.get(), 0);
  if (memory == MAP_FAILED) fail();
  words_ = static_cast<std::atomic<uint64_t>*>(memory);
  if (identity && words_[0] != *identity) munmap(std::exchange(words_, nullptr), kNewsBytes);
}

NewsBoard::~NewsBoard() {
  if (present()) munmap(words_, kNewsBytes);
}

News NewsBoard::Read() const {
  News news;
  for (size_t i = 0; present() && i < kFields.size(); ++i) news.*kFields[i] = words_[kCount + i];
  return news;
}

void NewsBoard::Set(const News& news) {
  for (size_t i = kFields.size() - 1; i > 0; --i) {
    words_[kCount + i].store(news.*kFields[i], std::memory_order_release);
  }
}

void PostRepair(const HeldFolder& folder) {
  NewsBoard board(folder, std::nullopt, true);
  if (!board.present()) return;
  News news = board.Read();
  ++news.repairs;
  news.acknowledged = 0;
  board.Post(news);
}

void PostRemoval(const HeldFolder& folder) {
  NewsBoard board(folder, std::nullopt, true);
  if (!board.present()) return;
  News news = board.Read();
  ++news.removals;
  board.Set(news);
}

}  // namespace rockhop
