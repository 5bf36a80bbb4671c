// The work behind each kind of stream.

#ifndef ROCKHOP_ENGINE_DB_READ_PRODUCERS_H_
#define ROCKHOP_ENGINE_DB_READ_PRODUCERS_H_

#include <memory>
#include <vector>

#include "engine/db/instance.h"

namespace rockhop {

// What one call of a stream runs on.
struct StreamCall {
  // Any number of threads may each have one.
  Reader Read() const { return index.Read(options, &version); }

  Instance& index;
  const HeldVersion& version;
  const QueryOptions& options;
  uint64_t wanted;  // No more rows than this will be used.
};

// It may outlive the index. After it has thrown, it is of no use.
template <class Row>
class Producer {
 public:
  virtual ~Producer() = default;

  // Appends the next few rows, and at least one unless it is at the end. Returns false if it knows
  // that none follows.
  virtual bool Fill(const StreamCall& call, std::vector<Row>& rows) = 0;
};

std::unique_ptr<Producer<std::vector<Key>>> ProducePaths(Reader& reader, const Key& source,
                                                         const Key& target);
// These go as far as the reader's QueryOptions::max.
std::unique_ptr<Producer<KeyDistance>> ProduceBall(Reader& reader, const Key& centre,
                                                   Follow follow);
std::unique_ptr<Producer<NearestSource>> ProduceSourceBall(Reader& reader,
                                                           std::span<const Key> sources,
                                                           Follow follow);
std::unique_ptr<Producer<TreeVertex>> ProduceTree(Reader& reader, std::span<const Key> sources,
                                                  Follow follow);
std::unique_ptr<Producer<Path>> ProduceKPaths(Reader& reader, const Key& source, const Key& target);
std::unique_ptr<Producer<Key>> ProduceVertices();
std::unique_ptr<Producer<KeyEdge>> ProduceEdges();
// `db` is what its threads mark their calls with.
std::unique_ptr<Producer<Answer>> ProduceMatrix(std::vector<Key> sources, std::vector<Key> targets,
                                                int threads, const void* db);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_PRODUCERS_H_
