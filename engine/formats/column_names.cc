#include "engine/formats/column_names.h"

#include <algorithm>
#include <initializer_list>
#include <string>
#include <vector>

#include "engine/base/text.h"

namespace rockhop {
namespace {

constexpr size_t kMostColumns = 256;

// Letters and digits only, in lower case: ":START_ID(Person)" is "startid".
std::string Plain(std::string_view name) {
  std::string plain = Lowercase(name.substr(0, name.find('(')));
  std::erase_if(plain,
                [](char c) { return !IsDigit(c) && (c < 'a' || c > 'z') && (c & 0x80) == 0; });
  return plain;
}

bool IsAny(std::string_view text, std::initializer_list<std::string_view> options) {
  return std::find(options.begin(), options.end(), text) != options.end();
}

// Whether the names are `first` and `second` with the same text before or after them, as in
// "FromNodeId" and "ToNodeId".
bool Mirror(std::string_view a, std::string_view b, std::string_view first,
            std::string_view second) {
  if (a.starts_with(first) && b.starts_with(second))
    return a.substr(first.size()) == b.substr(second.size());
  return a.ends_with(first) && b.ends_with(second) &&
         a.substr(0, a.size() - first.size()) == b.substr(0, b.size() - second.size());
}

bool NamesEnds(std::string_view a, std::string_view b) {
  constexpr std::pair<std::string_view, std::string_view> kEnds[] = {
      {"source", "target"}, {"source", "destination"}, {"source", "dest"},
      {"src", "dst"},       {"src", "dest"},           {"src", "tgt"},
      {"src", "trg"},       {"src", "target"},         {"from", "to"},
      {"start", "end"},     {"origin", "destination"}, {"origin", "dest"}};
  if (std::ranges::any_of(kEnds, [&](auto ends) { return Mirror(a, b, ends.first, ends.second); }))
    return true;
  // Not "v1" and "v2", or "node1" and "node2", which may well be keys.
  return Mirror(a, b, "1id", "2id") || (a == "id1" && b == "id2") || (a == "nodea" && b == "nodeb");
}

template <class Matches>
std::optional<size_t> Find(const Row& row, Matches matches) {
  for (size_t i = 0; i < std::min(row.size(), kMostColumns); ++i) {
    if (matches(row[i].text)) return i;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::pair<size_t, size_t>> FindEndColumns(const Row& row) {
  std::vector<std::string> names;
  for (size_t i = 0; i < std::min(row.size(), kMostColumns); ++i)
    names.push_back(Plain(row[i].text));
  std::optional<std::pair<size_t, size_t>> best;
  // "source" and "target" beat "start_date" and "end_date", and so do "from_id" and "to_id".
  const auto rank = [&](size_t i) {
    const std::string& name = names[i];
    const bool timed = name.starts_with("start") || name.ends_with("start");
    return std::pair(timed && name != "startid", name.ends_with("id") ? 0 : name.size());
  };
  for (size_t a = 0; a < names.size(); ++a) {
    if (names[a].find("date") != std::string::npos || names[a].find("time") != std::string::npos)
      continue;
    for (size_t b = 0; b < names.size(); ++b) {
      const bool twins = b == a + 1 && Lowercase(row[a].text).ends_with(".id") &&
                         Lowercase(row[b].text).ends_with(".id");
      if (a != b && (twins || NamesEnds(names[a], names[b])) &&
          (!best || rank(a) < rank(best->first)))
        best = {a, b};
    }
  }
  return best;
}

std::optional<size_t> FindWeightColumn(const Row& row) {
  const auto untyped = [](std::string_view name) { return Plain(name.substr(0, name.find(':'))); };
  const auto weight = Find(row, [&](auto name) {
    return IsAny(untyped(name), {"weight", "weights", "edgeweight"});
  });
  if (weight) return weight;
  return Find(row, [&](auto name) {
    return IsAny(untyped(name), {"w", "cost", "length", "distance", "dist", "value"});
  });
}

std::optional<size_t> FindKeyColumn(const Row& row) {
  return Find(row, [](std::string_view name) {
    return name.find(":ID") != std::string_view::npos ||
           IsAny(Plain(name), {"id", "key", "node", "nodeid", "vertex", "vertexid"});
  });
}

std::optional<size_t> FindColumn(const Row& row, std::string_view name) {
  return Find(row,
              [&](std::string_view field) { return Lowercase(field) == Lowercase(Trim(name)); });
}

bool IsIndexName(std::string_view name) {
  return IsAny(Plain(name), {"", "unnamed0", "index", "rowid", "edgeid"});
}

}  // namespace rockhop
