// The file beside an index that says what it was made from. A worker goes on with an index only if
// it has a stamp that fits, and loads the tables again otherwise. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_PROVENANCE_FILE_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_PROVENANCE_FILE_H_

#include <optional>

#include "engine/fronts/postgres/shared/boundary.h"
#include "engine/fronts/postgres/shared/index_id.h"

namespace rockhop::postgres {

struct ProvenanceFile {
  uint64_t shape = 0;  // Its fingerprint.
  // The WAL before this place may have rows of another shape, and must not be replayed.
  XLogRecPtr least_position = InvalidXLogRecPtr;
};

// Nothing also if it is from another server or timeline.
std::optional<ProvenanceFile> ReadStamp(const IndexId& id);
bool HasStamp(const IndexId& id);

// Both are durable.
void WriteStamp(const IndexId& id, const ProvenanceFile& stamp);
void RemoveStamp(const IndexId& id);

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_WORKER_PROVENANCE_FILE_H_
