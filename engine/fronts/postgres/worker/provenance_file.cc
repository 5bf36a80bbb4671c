#include "engine/fronts/postgres/worker/provenance_file.h"

#include <filesystem>
#include <fstream>

#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {
namespace {

std::string StampPath(const IndexId& id) { return id.Folder() + "/stamp"; }

}  // namespace

std::optional<ProvenanceFile> ReadStamp(const IndexId& id) {
  uint64_t system = 0;
  TimeLineID timeline = 0;
  ProvenanceFile stamp;
  std::ifstream file(StampPath(id));
  if (!(file >> system >> timeline >> stamp.shape >> stamp.least_position)) return std::nullopt;
  if (system != GetSystemIdentifier() || timeline != CurrentTimeline()) return std::nullopt;
  return stamp;
}

bool HasStamp(const IndexId& id) { return std::filesystem::exists(StampPath(id)); }

void WriteStamp(const IndexId& id, const ProvenanceFile& stamp) {
  const std::string path = StampPath(id);
  const std::string draft = path + ".new";
  std::ofstream file(draft);
  file << fmt::format("{} {} {} {}\n", GetSystemIdentifier(), CurrentTimeline(), stamp.shape,
                      stamp.least_position);
  file.close();
  if (!file) Refuse(ERRCODE_IO_ERROR, "could not write {}", draft);
  Call([&] { durable_rename(draft.c_str(), path.c_str(), ERROR); });
}

void RemoveStamp(const IndexId& id) {
  const std::string path = StampPath(id);
  if (HasStamp(id)) Call([&] { durable_unlink(path.c_str(), ERROR); });
}

}  // namespace rockhop::postgres
