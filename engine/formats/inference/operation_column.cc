#include "engine/formats/inference/operation_column.h"

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/inference/column_names.h"

namespace rockhop {

std::optional<Operation> ParseOperation(std::string_view word) {
  const std::string lower = Lowercase(word);
  if (IsAnyOf(lower, {"insert", "add", "+", "i", "create", "c", "update_postimage"}))
    return Operation::kInsert;
  if (IsAnyOf(lower, {"remove", "delete", "del", "-", "d", "update_preimage"}))
    return Operation::kRemove;
  if (lower == "set") return Operation::kSet;
  if (IsAnyOf(lower, {"remove-vertex", "remove_vertex"})) return Operation::kRemoveVertex;
  return std::nullopt;
}

bool IsOperationName(std::string_view name) {
  return IsAnyOf(PlainName(name), {"op", "operation", "action", "change", "changetype"});
}

std::optional<char> SeparatorAfterOperation(std::string_view line) {
  const size_t end = line.find_first_of(",;|\t ");
  if (end == std::string_view::npos || !ParseOperation(line.substr(0, end))) return std::nullopt;
  // Spaces may pad the field before the separator.
  const size_t next = line.find_first_not_of(' ', end);
  const bool is_padded = next != std::string_view::npos && Contains(",;|\t", line.substr(next, 1));
  return is_padded ? line[next] : line[end];
}

std::optional<size_t> FindOperationColumn(const TableSample& sample) {
  constexpr size_t kLeastWidth = 3;  // An operation and two ends.
  if (sample.width < kLeastWidth || sample.rows.empty()) return std::nullopt;
  for (size_t column = 0; column < sample.names.size(); ++column) {
    const bool named = IsOperationName(sample.names[column]);
    const auto has_word = [&](const Row& row) {
      return ParseOperation(row[column].text).has_value();
    };
    if (named && std::ranges::all_of(sample.rows, has_word)) return column;
  }
  // A letter may as well be a key.
  const auto starts_with_word = [](const Row& row) {
    const std::string& text = row[0].text;
    return ParseOperation(text) && (text.size() > 1 || IsAnyOf(text, {"+", "-"}));
  };
  if (std::ranges::all_of(sample.rows, starts_with_word)) return 0;
  return std::nullopt;
}

}  // namespace rockhop
