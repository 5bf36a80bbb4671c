#ifndef ROCKHOP_ENGINE_BASE_ROW_COLLECTOR_H_
#define ROCKHOP_ENGINE_BASE_ROW_COLLECTOR_H_

#include <vector>

#include "rockhop/edges.h"

namespace rockhop {

// Keeps the rows that a reader gives, for the fronts whose questions come from files and tables.
class RowCollector final : public EdgeSink {
 public:
  Status AddEdge(const Key& source, const Key& target, Length /*weight*/) override {
    pairs.push_back({source, target});
    return {};
  }
  Status AddVertex(const Key& key) override {
    keys.push_back(key);
    return {};
  }

  std::vector<KeyPair> pairs;
  std::vector<Key> keys;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_ROW_COLLECTOR_H_
