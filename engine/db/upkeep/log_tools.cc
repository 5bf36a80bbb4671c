#include <algorithm>

#include "engine/base/memory/memory.h"
#include "engine/db/folder/folder.h"
#include "engine/db/follow/commit_counters.h"
#include "engine/db/follow/log_reading.h"
#include "engine/graph/changes.h"
#include "engine/storage/rocks/store.h"
#include "rockhop/log.h"
#include "wal/scan.h"
#include "wal/writer.h"

namespace rockhop {
namespace {

wal::LogEnd ReadLog(const IndexFolder& folder, const std::function<void(const LogRecord&)>& visit,
                    LogReport& report) {
  const Store store(folder.held(), Store::Mode::kRead, kMiB);
  Meta meta;
  wal::LogEnd end = ReadWholeLog(folder, store, meta, [&](const wal::Commit& commit) {
    if (!visit) return;
    const ChangeReader changes(commit.payload);
    visit({wal::SegmentPath("log", commit.segment), commit.offset, commit.sequence,
           wal::kFrameBytes + commit.payload.size(), changes.size(),
           changes.position() > 0 ? std::optional(changes.position()) : std::nullopt});
  });
  report = {meta.graph.sequence, end.next_sequence - 1, end.damage.empty() ? end.torn_bytes : 0,
            end.damage};
  return end;
}

std::string MakeAsideFolder(const Files& files, const std::string& index) {
  for (int number = 1;; ++number) {
    std::string path = fmt::format("{}/damaged-{}", index, number);
    if (files.Exists(path)) continue;
    files.MakeFolder(path);
    files.SyncFolder(index);
    return path;
  }
}

}  // namespace

Result<LogReport> InspectLog(const std::string& path,
                             const std::function<void(const LogRecord&)>& visit) {
  return Guard([&] {
    LogReport report;
    ReadLog(IndexFolder(HoldIndexFolder(Files(), path)), visit, report);
    return report;
  });
}

// Everything is copied aside before anything is cut, so an interrupted repair can run again.
Result<RepairReport> RepairLog(const std::string& path) {
  return Guard([&] {
    const HeldFolder held = HoldIndexFolder(Files(), path);
    const FileLock lock = LockIndexFolder(held, FileLock::kExclusive);
    const IndexFolder folder(held);
    const Files& files = folder.log_files();
    RepairReport report;
    const wal::LogEnd end = ReadLog(folder, nullptr, report.log);
    if (end.damage.empty()) return report;

    report.last_sequence_seen = end.last_sequence_seen;
    const std::string aside = MakeAsideFolder(files, folder.path());
    files.MakeFolder(folder.log_path());
    files.SyncFolder(folder.path());
    std::vector<std::string> later;
    for (const std::string& name : files.List(folder.log_path())) {
      const uint64_t segment = wal::SegmentNumber(name).value_or(0);
      if (segment < end.start.segment) continue;
      const std::string file = fmt::format("{}/{}", folder.log_path(), name);
      report.set_aside.push_back(fmt::format("{}/{}", aside, name));
      files.Copy(file, report.set_aside.back());
      report.bytes_given_up += files.Size(file) - (segment == end.start.segment ? end.offset : 0);
      if (segment > end.start.segment) later.push_back(file);
    }
    files.SyncFolder(aside);
    for (const std::string& file : later) files.Remove(file);
    files.SyncFolder(folder.log_path());
    const wal::Writer cut(files, folder.log_path(), end, UINT64_MAX);
    PostRepair(held);
    return report;
  });
}

}  // namespace rockhop
