#include "engine/db/follow/log_reading.h"

#include <fmt/format.h>

namespace rockhop {

std::optional<wal::LogEnd> ReadBesideWriter(const std::function<wal::Scanner&()>& scanner,
                                            uint64_t last, const std::function<bool()>& read,
                                            const std::function<void()>& look_again) {
  for (std::string trouble;; look_again()) {
    if (read()) return std::nullopt;
    // A file can go between listing it and reading it.
    Result<wal::LogEnd> end = Guard([&] { return scanner().Diagnose(); });
    if (end.ok() && end->damage.empty()) {
      if (last == wal::Scanner::kWholeLog) return *end;
      end->damage = fmt::format("{}: commit {} was acknowledged, and cannot be read",
                                wal::SegmentPath("log", end->start.segment), end->next_sequence);
    }
    const std::string& found = end.ok() ? end->damage : end.status().message();
    if (std::exchange(trouble, found) == found) return Check(std::move(end));
  }
}

wal::LogEnd ReadWholeLog(const IndexFolder& folder, const Store& store, Meta& checkpoint,
                         const std::function<void(const wal::Commit&)>& visit) {
  std::optional<wal::Scanner> scanner;
  const auto look = [&] {
    checkpoint = Meta::Read(*store.OpenCheckpoint());
    if (scanner && scanner->place().start.segment >= checkpoint.segment) return;
    scanner.emplace(folder.log_files(), folder.log_path(),
                    wal::LogEnd::At(folder.LogStart(checkpoint)));
  };
  look();
  const auto read = [&] { return scanner->Read(wal::Scanner::kWholeLog, SIZE_MAX, visit); };
  return ReadBesideWriter([&]() -> wal::Scanner& { return *scanner; }, wal::Scanner::kWholeLog,
                          read, look)
      .value_or(wal::LogEnd());
}

void CheckLogSound(const wal::LogEnd& end, const std::string& index) {
  if (end.damage.empty()) return;
  Fail(Code::kCorruption,
       "{}; restore a backup, or give up the later commits with: rockhop repair {}", end.damage,
       index);
}

}  // namespace rockhop
