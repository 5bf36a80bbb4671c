// Where an index's rows are: which tables hold them, and in which columns.
//
// Invariant: while the fingerprint stays the same, every change of those rows is in the WAL as a
// change of a row. A rewrite, a TRUNCATE, and a partition that comes or goes all change it.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SHAPE_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SHAPE_H_

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "engine/fronts/postgres/shared/definitions.h"
#include "engine/fronts/postgres/shared/values.h"

namespace rockhop::postgres {

// Of the three columns that make an edge.
enum Role { kSourceRole, kTargetRole, kWeightRole, kRoles };

// A table that stores rows.
struct Member {
  Oid table = InvalidOid;
  std::array<AttrNumber, kRoles> columns{};
};

struct Shape {
  std::vector<Member> members;      // In the order of their oids.
  std::array<Oid, kRoles> types{};  // Stored types. The weight's is invalid if there is none.
  KeyFamily family = KeyFamily::kInteger;
  bool filtered = false;
  uint64_t fingerprint = 0;

  bool weighted() const { return OidIsValid(types[kWeightRole]); }
  const Member* Find(Oid table) const;
};

// From the catalogs as they are now, without a lock. Refuses tables that cannot be followed.
Shape ReadShape(const Definition& definition);

// Nothing in place of that refusal.
std::optional<Shape> TryToReadShape(const Definition& definition);

// Nothing if the table has just been dropped.
std::optional<FormData_pg_class> ReadClass(Oid table);

// With their partitions and children. As a query does, it leaves out the temporary children of
// other connections.
std::set<Oid> WithDescendants(const std::vector<Oid>& tables);

// With its schema, and quoted.
std::string QualifiedName(Oid table);
std::string Quoted(const std::string& name);

// Whether the WAL has both ends of each row that is deleted from `relation`.
bool LogsEnds(Relation relation, const Member& member);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_SHAPE_H_
