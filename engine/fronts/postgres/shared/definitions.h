// The table rockhop.definitions, read as a catalog is: as it is now, whatever the snapshot.
// Everything throws, and needs a transaction.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_DEFINITIONS_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_DEFINITIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "engine/fronts/postgres/shared/boundary.h"
#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {

// Both are invalid if this database lacks it.
Oid ExtensionOid();
Oid ExtensionTable(const char* name);

bool TableExists(Oid table);

struct Definition {
  std::string name;
  IndexId id;
  std::vector<Oid> tables;  // With their partitions and children.
  std::string source;
  std::string target;
  std::optional<std::string> weight;
  bool directed = false;
  std::optional<std::string> filter;

  ItemPointerData row{};
  bool committed = false;

  // An index goes with any one of its tables.
  bool HasItsTables() const;
};

// Nothing also where the extension is missing.
std::optional<Definition> FindDefinition(const IndexId& id);
std::optional<Definition> FindDefinition(std::string_view name);
std::vector<Definition> ReadDefinitions();
// Refuses a name that no index has.
Definition RequireDefinition(std::string_view name);

// Makes other changes of the definitions wait until this transaction ends.
void LockDefinitions();
// Both need that lock.
void AddDefinition(const Definition& definition);
void RemoveDefinition(const Definition& definition);

// Rises whenever a definition or any table may have changed, once this process has heard of it.
uint64_t CatalogChanges();
void WatchCatalogs();
// Empties the server's caches of the catalogs, which does not count as a change.
void ForgetCatalogs();

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_SHARED_DEFINITIONS_H_
