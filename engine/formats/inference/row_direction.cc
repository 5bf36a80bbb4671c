#include "engine/formats/inference/row_direction.h"

#include <algorithm>
#include <set>

#include "engine/base/text.h"
#include "engine/formats/inference/column_names.h"

namespace rockhop {
namespace {

bool SaysOneWay(std::string_view name) {
  return IsAnyOf(name, {"oneway", "isoneway", "directed", "isdirected"});
}
bool SaysTwoWay(std::string_view name) {
  return IsAnyOf(name, {"twoway", "bidirectional", "isbidirectional", "undirected", "bothways"});
}

std::optional<Way> ParseArrow(std::string_view text) {
  if (IsAnyOf(text, {"->", "-->", "=>", "==>", ">", "→"})) return Way::kForward;
  if (IsAnyOf(text, {"<-", "<--", "←"})) return Way::kBackward;
  if (IsAnyOf(text, {"--", "---", "<->", "<-->", "<=>", "↔", "–", "—"})) return Way::kBoth;
  return std::nullopt;
}

}  // namespace

bool IsArrow(std::string_view text) { return ParseArrow(text).has_value(); }

std::optional<Way> ParseWay(std::string_view plain_name, std::string_view value) {
  if (const std::optional<Way> way = ParseArrow(value)) return way;
  const std::string word = Lowercase(value);
  if (IsAnyOf(word, {"directed", "oneway", "one-way"})) return Way::kForward;
  if (IsAnyOf(word, {"undirected", "mutual", "bidirectional", "twoway", "two-way"}))
    return Way::kBoth;
  const bool one_way = SaysOneWay(plain_name);
  if (!one_way && !SaysTwoWay(plain_name)) {
    return word.empty() ? std::optional(Way::kForward) : std::nullopt;
  }
  if (IsAnyOf(word, {"true", "yes", "y", "1"})) return one_way ? Way::kForward : Way::kBoth;
  if (IsAnyOf(word, {"false", "no", "n", "0"})) return one_way ? Way::kBoth : Way::kForward;
  // As OpenStreetMap has it.
  if (plain_name == "oneway" && word.empty()) return Way::kBoth;
  if (plain_name == "oneway" && word == "-1") return Way::kBackward;
  return word.empty() ? std::optional(Way::kForward) : std::nullopt;
}

std::optional<size_t> FindDirectionColumn(const TableSample& sample) {
  for (size_t column = 0; column < sample.width; ++column) {
    const std::string name = PlainName(sample.NameOf(column));
    const auto gives_way = [&](const Row& row) {
      return ParseWay(name, row[column].text).has_value();
    };
    const auto is_filled = [&](const Row& row) { return !row[column].text.empty(); };
    const auto is_arrow = [&](const Row& row) { return IsArrow(row[column].text); };
    // Dashes also stand for "none", and a relation may be called "mutual".
    const bool suits = SaysOneWay(name) || SaysTwoWay(name) ||
                       IsAnyOf(name, {"type", "edgetype", "direction", "dir"}) ||
                       (column == 1 && std::ranges::all_of(sample.rows, is_arrow));
    const auto is_gephi_type = [&](const Row& row) {
      return IsAnyOf(Lowercase(row[column].text), {"directed", "undirected"});
    };
    const bool all_give_ways =
        std::ranges::any_of(sample.rows, is_filled) && std::ranges::all_of(sample.rows, gives_way);
    if (suits && (all_give_ways || std::ranges::any_of(sample.rows, is_gephi_type))) {
      return column;
    }
  }
  return std::nullopt;
}

std::optional<size_t> FindDirectionName(const TableSample& sample) {
  for (size_t column = 0; column < sample.names.size(); ++column) {
    const std::string name = PlainName(sample.names[column]);
    if (SaysOneWay(name) || SaysTwoWay(name) || IsAnyOf(name, {"direction", "dir"})) return column;
  }
  return std::nullopt;
}

BothWays ListsBothWays(const TableSample& sample, const ColumnLayout& layout) {
  const auto has = [&](std::string_view name) {
    return FindColumn(sample.names, name).has_value();
  };
  // OSMnx adds "from" and "to" when it merges the two directions of a street.
  const bool of_osmnx = has("u") && has("v") && has("osmid") && (has("reversed") || has("key"));
  if (of_osmnx && has("reversed") && !has("from")) return BothWays::kAlways;

  const std::string name = PlainName(sample.NameOf(*layout.direction));
  std::set<std::pair<std::string_view, std::string_view>> two_way;
  for (const Row& row : sample.rows) {
    const std::string_view source = row[layout.ends[kSource]].text;
    const std::string_view target = row[layout.ends[kTarget]].text;
    if (source != target && ParseWay(name, row[*layout.direction].text) == Way::kBoth)
      two_way.emplace(source, target);
  }
  const auto has_reverse = [&](const auto& ends) {
    return two_way.contains({ends.second, ends.first});
  };
  const auto reversed = static_cast<size_t>(std::ranges::count_if(two_way, has_reverse));
  if (of_osmnx && !has("from") && !sample.complete) return BothWays::kAlways;
  if (reversed == 0) return BothWays::kNever;
  return reversed == two_way.size() && sample.complete ? BothWays::kAlways : BothWays::kSometimes;
}

}  // namespace rockhop
