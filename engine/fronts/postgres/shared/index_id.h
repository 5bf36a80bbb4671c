#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_ID_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_ID_H_

#include <optional>
#include <string>
#include <vector>

#include "engine/fronts/postgres/shared/server.h"

namespace rockhop::postgres {

// Within the data directory.
inline constexpr char kIndexesFolder[] = "pg_rockhop";

// An index among all those of a server. No user chooses any part of it.
struct IndexId {
  Oid database = InvalidOid;
  uint64_t number = 0;  // Random.

  // Of its folder.
  std::string Name() const { return fmt::format("rockhop_{}_{}", database, number); }
  static std::optional<IndexId> FromName(const std::string& name);

  std::string Folder() const { return fmt::format("{}/{}/{}", DataDir, kIndexesFolder, Name()); }
  std::string IndexPath() const { return Folder() + "/index"; }
  // Files may go meanwhile.
  uint64_t FolderBytes() const;

  friend bool operator==(const IndexId&, const IndexId&) = default;
};

// Those that have a folder in `parent`.
std::vector<IndexId> IndexesWithFolderIn(const std::string& parent);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_ID_H_
