// Paths as a graph in the DOT language of Graphviz.

#ifndef ROCKHOP_ENGINE_FRONTS_CLI_PICTURE_H_
#define ROCKHOP_ENGINE_FRONTS_CLI_PICTURE_H_

#include <set>
#include <string>
#include <vector>

#include "rockhop/db.h"

namespace rockhop::cli {

// Each edge is drawn once, with its weight. The first path is bold, and its ends are filled.
class Picture {
 public:
  explicit Picture(Db& db) : db_(db), kind_(db.GetIndexOptions()) {}

  void Add(const std::vector<Key>& path);
  std::string ToDot() const;

 private:
  std::string WeightLabel(const Key& source, const Key& target) const;

  Db& db_;
  IndexOptions kind_;
  std::set<std::pair<std::string, std::string>> drawn_;
  std::string statements_;
};

}  // namespace rockhop::cli

#endif  // ROCKHOP_ENGINE_FRONTS_CLI_PICTURE_H_
