#include "engine/fronts/cli/picture.h"

#include "engine/base/error.h"

namespace rockhop::cli {
namespace {

// Graphviz reads a backslash in a name as an escape when it shows that name.
std::string NodeName(const Key& key) {
  std::string name = "\"";
  for (const char c : key.ToString()) {
    if (c == '"' || c == '\\' || c == '\n') name += '\\';
    name += c == '\n' ? 'n' : c;
  }
  return name + '"';
}

}  // namespace

void Picture::Add(const std::vector<Key>& path) {
  const bool is_first = statements_.empty();
  if (is_first) {
    statements_ += fmt::format("  {} [style=filled];\n", NodeName(path.front()));
    if (path.back() != path.front())
      statements_ += fmt::format("  {} [style=filled];\n", NodeName(path.back()));
  }
  for (size_t i = 1; i < path.size(); ++i) {
    const std::string from = NodeName(path[i - 1]);
    const std::string to = NodeName(path[i]);
    if (!drawn_.emplace(from, to).second) continue;
    if (!kind_.directed) drawn_.emplace(to, from);
    statements_ += fmt::format("  {} {} {} [{}style={}];\n", from, kind_.directed ? "->" : "--", to,
                               WeightLabel(path[i - 1], path[i]), is_first ? "bold" : "solid");
  }
}

// Empty too if a commit has just removed the edge.
std::string Picture::WeightLabel(const Key& source, const Key& target) const {
  if (!kind_.weighted) return "";
  for (const Neighbour& neighbour : Check(db_.Neighbours(source))) {
    if (neighbour.key == target) return fmt::format("label=\"{}\", ", neighbour.weight.ToString());
  }
  return "";
}

std::string Picture::ToDot() const {
  return fmt::format("{} paths {{\n  rankdir=LR;\n{}}}\n", kind_.directed ? "digraph" : "graph",
                     statements_);
}

}  // namespace rockhop::cli
