#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_ID_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_ID_H_

#include <optional>
#include <string>
#include <string_view>

#include "engine/fronts/postgres/shared/server.h"

namespace rockhop::postgres {

// Within the data directory.
inline constexpr char kIndexesFolder[] = "pg_rockhop";

// An index among all those of a server. No user chooses any part of it.
struct IndexId {
  Oid database = InvalidOid;
  uint64_t number = 0;  // Random.

  // Of its slot and its folder.
  std::string Name() const { return fmt::format("rockhop_{}_{}", database, number); }
  static std::optional<IndexId> FromName(const std::string& name) {
    const size_t last = name.rfind('_');
    const size_t first = name.find('_');
    if (first == last) return std::nullopt;
    const IndexId id{static_cast<Oid>(std::strtoul(&name[first + 1], nullptr, 10)),
                     std::strtoull(&name[last + 1], nullptr, 10)};
    if (id.Name() != name || !OidIsValid(id.database)) return std::nullopt;
    return id;
  }

  std::string Folder() const { return fmt::format("{}/{}/{}", DataDir, kIndexesFolder, Name()); }
  std::string IndexPath() const { return Folder() + "/index"; }

  friend bool operator==(const IndexId&, const IndexId&) = default;
};

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_INDEX_ID_H_
