#include "engine/formats/inference/column_names.h"

#include <algorithm>
#include <span>
#include <tuple>

#include "engine/base/text.h"
#include "engine/formats/containers/lines.h"

namespace rockhop {
namespace {

using WordPair = std::pair<std::string_view, std::string_view>;

constexpr size_t kMostColumns = 256;

// With the same text before or after both, these name a source and a target.
constexpr WordPair kEnds[] = {
    {"source", "target"}, {"source", "destination"}, {"source", "dest"},
    {"src", "dst"},       {"src", "dest"},           {"src", "tgt"},
    {"src", "trg"},       {"src", "target"},         {"from", "to"},
    {"start", "end"},     {"origin", "dest"},        {"origin", "destination"},
    {"subject", "object"}};
// So may these.
constexpr WordPair kRoles[] = {
    {"head", "tail"},         {"parent", "child"},       {"follower", "followee"},
    {"follower", "followed"}, {"follower", "following"}, {"citing", "cited"},
    {"sender", "receiver"},   {"sender", "recipient"},   {"caller", "callee"},
    {"user", "friend"},       {"person", "friend"},      {"ego", "alter"},
    {"init", "term"},         {"orig", "dest"},          {"source", "sink"},
    {"left", "right"},        {"winner", "loser"},       {"home", "away"},
    {"pre", "post"},          {"predator", "prey"},      {"employee", "manager"},
    {"exporter", "importer"}, {"prev", "next"},          {"prev", "curr"},
    {"departure", "arrival"}, {"pickup", "dropoff"},     {"first", "second"},
    {"row", "col"},           {"row", "column"},         {"in", "out"}};
// And these, where they are words of their own.
constexpr WordPair kTags[] = {{"1", "2"}, {"0", "1"}, {"a", "b"}, {"u", "v"}, {"i", "j"},
                              {"x", "y"}, {"s", "t"}, {"s", "o"}, {"h", "t"}, {"f", "t"}};

bool IsUpper(char c) { return c >= 'A' && c <= 'Z'; }
bool IsLetter(char c) { return IsUpper(c) || (c >= 'a' && c <= 'z') || (c & 0x80) != 0; }

// Without Neo4j's and Gremlin's ":int" or "(Person)".
std::string_view Untyped(std::string_view name) {
  name = name.substr(0, name.find('('));
  const size_t colon = name.rfind(':');
  if (colon == std::string_view::npos) return name;
  const std::string type = Lowercase(name.substr(colon + 1));
  if (IsAnyOf(type, {"start_id", "end_id", "id"})) return name.substr(colon);
  const bool is_type = IsAnyOf(type, {"int", "int32", "int64", "long", "short", "byte", "float",
                                      "double", "string", "token", "bool", "boolean"});
  return is_type ? name.substr(0, colon) : name;
}

// "FromNodeId2" is "from", "node", "id" and "2".
std::vector<std::string> Words(std::string_view name) {
  std::vector<std::string> words;
  char before = ' ';
  for (const char c : Untyped(name)) {
    const bool goes_on =
        IsDigit(c) ? IsDigit(before) : IsLetter(before) && (!IsUpper(c) || IsUpper(before));
    if (IsDigit(c) || IsLetter(c)) {
      if (!goes_on) words.emplace_back();
      words.back() += Lowercase({&c, 1});
    }
    before = c;
  }
  return words;
}

bool HasWord(std::string_view name, std::initializer_list<std::string_view> wanted) {
  return std::ranges::any_of(Words(name), [&](auto& word) { return IsAnyOf(word, wanted); });
}

Names PlainNames(const Names& names) {
  Names plain;
  for (size_t i = 0; i < std::min(names.size(), kMostColumns); ++i)
    plain.push_back(PlainName(names[i]));
  return plain;
}

// Whether the names are a pair's words with the same text before or after them, as in "fromnodeid"
// and "tonodeid".
bool Mirror(std::string_view a, std::string_view b, WordPair words) {
  const auto [first, second] = words;
  if (a.starts_with(first) && b.starts_with(second))
    return a.substr(first.size()) == b.substr(second.size());
  return a.ends_with(first) && b.ends_with(second) &&
         a.substr(0, a.size() - first.size()) == b.substr(0, b.size() - second.size());
}

bool MirrorsAny(std::string_view a, std::string_view b, std::span<const WordPair> pairs) {
  return std::ranges::any_of(pairs, [&](WordPair words) { return Mirror(a, b, words); });
}

// Not "v1" and "v2", or "node1" and "node2", which may well be keys.
bool NamesEnds(std::string_view a, std::string_view b) {
  return MirrorsAny(a, b, kEnds) || Mirror(a, b, {"1id", "2id"}) || (a == "id1" && b == "id2") ||
         (a == "nodea" && b == "nodeb");
}

// LDBC's "Person.id". A data frame tells a second one apart as "Person.id.1".
bool IsDottedId(std::string_view name) {
  const std::string lower = Lowercase(name);
  return lower.ends_with(".id") || lower.ends_with(".id.1");
}

// Whether two names differ in one word, and there by a pair of tags: "x_id" and "y_id".
bool DifferByTag(const std::vector<std::string>& a, const std::vector<std::string>& b) {
  if (a.size() != b.size() || a == b) return false;
  const auto [in_a, in_b] = std::ranges::mismatch(a, b);
  const bool coordinates = a.size() == 1 && *in_a == "x";
  return !coordinates && std::equal(in_a + 1, a.end(), in_b + 1) &&
         std::ranges::count(kTags, WordPair(*in_a, *in_b)) > 0;
}

template <class Matches>
std::optional<size_t> Find(const Names& names, Matches matches) {
  const auto found = std::ranges::find_if(names, matches);
  return found != names.end() ? std::optional<size_t>(found - names.begin()) : std::nullopt;
}

bool IsCoordinateName(std::string_view name) {
  return HasWord(name, {"lat", "latitude", "lon", "lng", "long", "longitude"});
}

bool IsTypeName(std::string_view plain) { return plain.ends_with("type"); }

}  // namespace

std::string PlainName(std::string_view name) {
  std::string plain = Lowercase(Untyped(name));
  std::erase_if(plain, [](char c) { return !IsDigit(c) && !IsLetter(c); });
  return plain;
}

std::optional<ColumnPair> FindEndColumns(const Names& names) {
  const Names plain = PlainNames(names);
  // "source" and "target" beat "start" and "end", and "from_id" beats "from_name".
  const auto rank = [&](size_t i) {
    const std::string& name = plain[i];
    const bool of_database = names[i].starts_with('_') || names[i].starts_with('~');
    const bool timed = (name.starts_with("start") || name.ends_with("start")) && name != "startid";
    return std::tuple(!of_database, IsTypeName(name), timed,
                      name.ends_with("id") ? 0 : name.size());
  };
  std::optional<ColumnPair> best;
  for (size_t a = 0; a < plain.size(); ++a) {
    if (Contains(plain[a], "date") || Contains(plain[a], "time") || IsCoordinateName(names[a]))
      continue;
    for (size_t b = 0; b < plain.size(); ++b) {
      const bool twins = b == a + 1 && IsDottedId(names[a]) && IsDottedId(names[b]);
      if (a == b || (!twins && !NamesEnds(plain[a], plain[b]))) continue;
      // A node's property "end" may come before "_end".
      const bool like_source = best && a == best->first && names[b].starts_with('_');
      if (!best || rank(a) < rank(best->first) || like_source) best = {a, b};
    }
  }
  return best;
}

bool MayNameInterval(std::string_view source) {
  return !source.starts_with('_') && HasWord(source, {"start"}) &&
         (Words(source).size() == 1 || IsTimeName(source) || HasWord(source, {"pos", "position"}));
}

std::optional<ColumnPair> FindPairedColumns(const Names& names) {
  const Names plain = PlainNames(names);
  std::vector<std::vector<std::string>> words;
  for (size_t i = 0; i < plain.size(); ++i) words.push_back(Words(names[i]));
  for (size_t a = 0; a < plain.size(); ++a) {
    if (plain[a].empty() || IsMeasureName(names[a]) || IsTypeName(plain[a])) continue;
    for (size_t b = a + 1; b < plain.size(); ++b) {
      const bool roles =
          MirrorsAny(plain[a], plain[b], kRoles) || MirrorsAny(plain[b], plain[a], kRoles);
      const bool twins = plain[a].size() > 1 && plain[a] == plain[b];
      if (roles || twins || DifferByTag(words[a], words[b])) return ColumnPair(a, b);
    }
  }
  return std::nullopt;
}

std::optional<ColumnPair> FindTypeColumns(const Names& names) {
  Names types = names;
  for (std::string& name : types) {
    if (!IsTypeName(PlainName(name))) name.clear();
  }
  if (const std::optional<ColumnPair> ends = FindEndColumns(types)) return ends;
  for (std::string& name : types) {
    if (!name.empty()) name.replace(Lowercase(name).rfind('t'), std::string::npos, "kind");
  }
  return FindPairedColumns(types);
}

std::vector<size_t> FindWeightColumns(const Names& names) {
  Names plain;
  for (const std::string& name : names) plain.push_back(PlainName(name.substr(0, name.find(':'))));
  const auto is_weight = [](std::string_view name) {
    return IsAnyOf(name, {"weight", "weights", "edgeweight"});
  };
  if (const std::optional<size_t> weight = Find(plain, is_weight)) return {*weight};
  std::vector<size_t> columns;
  for (size_t i = 0; i < plain.size(); ++i) {
    if (IsAnyOf(plain[i], {"w", "cost", "length", "distance", "dist", "value"}))
      columns.push_back(i);
  }
  return columns;
}

std::optional<size_t> FindReverseColumn(const Names& names, size_t column) {
  const Names plain = PlainNames(names);
  if (column >= plain.size() || plain[column].empty()) return std::nullopt;
  const std::string& own = plain[column];
  return Find(plain, [&](const std::string& name) {
    return name == "reverse" + own || name == "rev" + own || name == own + "reverse" ||
           (own == "cost" && name == "rcost");
  });
}

std::optional<size_t> FindKeyColumn(const Names& names) {
  return Find(names, [](std::string_view name) {
    return IsNeo4jIdName(name) ||
           IsAnyOf(PlainName(name), {"id", "key", "node", "nodeid", "vertex", "vertexid"});
  });
}

std::optional<size_t> FindParentColumn(const Names& names) {
  return Find(names, [](std::string_view name) {
    return IsAnyOf(PlainName(name), {"parent", "parentid", "manager", "managerid", "reportsto",
                                     "supervisor", "supervisorid", "boss", "bossid"});
  });
}

std::optional<size_t> FindColumn(const Names& names, std::string_view name) {
  name = Trim(name);
  if (const auto same = Find(names, [&](std::string_view own) { return own == name; })) return same;
  const std::string lower = Lowercase(name);
  if (const auto same = Find(names, [&](auto own) { return Lowercase(own) == lower; })) return same;
  const std::string plain = PlainName(name);
  return Find(names, [&](auto own) { return !plain.empty() && PlainName(own) == plain; });
}

bool IsIndexName(std::string_view name) {
  return IsAnyOf(PlainName(name), {"", "unnamed0", "index", "rowid", "edgeid"});
}

bool IsNeo4jIdName(std::string_view name) {
  name = name.substr(0, name.find_first_of("({"));
  return name.ends_with(":ID") && !name.ends_with("::ID");
}

bool IsRowIdName(std::string_view name) {
  return IsAnyOf(PlainName(name),
                 {"id",   "key",     "gid",   "fid",         "eid",   "objectid", "edgeid",
                  "edge", "edgekey", "link",  "linkid",      "rowid", "row",      "no",
                  "nr",   "idx",     "index", "indexlevel0", "uuid",  "pk"});
}

bool IsIdName(std::string_view name) {
  const bool other_word = HasWord(name, {"paid", "unpaid", "repaid", "bid", "aid", "mid", "grid",
                                         "valid", "fluid", "liquid", "solid", "acid"});
  return IsRowIdName(name) || HasWord(name, {"id"}) ||
         (Lowercase(name).ends_with("id") && !other_word);
}

bool IsRelationName(std::string_view name) {
  return HasWord(name, {"relation", "relationship", "rel", "predicate", "interaction", "metaedge",
                        "type", "label", "role", "property"}) &&
         !HasWord(name, {"interactor", "node", "vertex"});
}

bool IsTimeName(std::string_view name) {
  return HasWord(name, {"date", "time", "timestamp", "datetime", "ts", "year", "month", "day",
                        "since", "created", "season"});
}

bool IsMeasureName(std::string_view name) {
  return IsTimeName(name) || IsCoordinateName(name) ||
         HasWord(name, {"weight",   "cost",      "length", "distance", "dist",    "value",
                        "score",    "rating",    "count",  "amount",   "depth",   "level",
                        "rank",     "age",       "price",  "km",       "sign",    "duration",
                        "capacity", "frequency", "freq",   "pvalue",   "quantity"});
}

bool IsCategoryName(std::string_view name) {
  const std::vector<std::string> words = Words(name);
  return !words.empty() && IsAnyOf(words.back(), {"type", "class", "kind", "category", "code",
                                                  "mode", "status", "flag", "sequence", "seq"});
}

bool IsCaptionName(std::string_view name) {
  return IsAnyOf(PlainName(name), {"name", "label", "labels", "title", "x", "lat", "latitude",
                                   "lon", "longitude", "firstname"});
}

std::optional<std::string> DeclaredSpace(std::string_view name) {
  if (Contains(name, ":START_ID") || Contains(name, ":END_ID") || IsNeo4jIdName(name)) {
    const size_t open = name.find('(');
    if (open == std::string_view::npos) return "";
    return std::string(name.substr(open + 1, name.find(')', open) - open - 1));
  }
  // Not "a.id" or "Source.id", as a query may call its results.
  std::string_view space = name.substr(0, name.find('.'));
  while (!space.empty() && IsDigit(space.back())) space.remove_suffix(1);
  const auto names_an_end = [plain = PlainName(space)](WordPair ends) {
    return plain == ends.first || plain == ends.second;
  };
  if (!IsDottedId(name) || space.size() < 2 || !IsUpper(space[0]) ||
      std::ranges::any_of(kEnds, names_an_end)) {
    return std::nullopt;
  }
  return std::string(space);
}

}  // namespace rockhop
