#include "engine/formats/inference/quoting.h"

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/containers/lines.h"

namespace rockhop {
namespace {

bool IsFieldBoundary(char c) { return Contains(",;|\t \r\n", {&c, 1}); }

// What one style makes of a text, whichever its separator is.
struct QuoteTrial {
  size_t fields = 0;  // That are quoted properly.
  size_t flaws = 0;
};

// Where the quote that opens at `start` closes, or npos.
size_t FindClosingQuote(std::string_view text, size_t start, Quoting quoting) {
  for (size_t i = start + 1; i < text.size(); ++i) {
    const bool doubled = text[i] == quoting.mark() && text.substr(i + 1).starts_with(text[i]);
    if (doubled || (quoting.quotes == Quotes::kBackslash && text[i] == '\\')) {
      ++i;
    } else if (text[i] == quoting.mark()) {
      return i;
    }
  }
  return std::string_view::npos;
}

QuoteTrial TryQuotes(std::string_view text, Quotes quotes) {
  const Quoting quoting{quotes};
  QuoteTrial trial;
  for (size_t i = 0; (i = text.find(quoting.mark(), i)) != std::string_view::npos; ++i) {
    if (i > 0 && !IsFieldBoundary(text[i - 1])) continue;
    i = FindClosingQuote(text, i, quoting);
    const bool closed = i != std::string_view::npos;
    if (closed && (i + 1 == text.size() || IsFieldBoundary(text[i + 1]))) {
      ++trial.fields;
    } else {
      ++trial.flaws;
    }
    if (!closed) break;
  }
  return trial;
}

// `rows` are lines without comments.
Quotes DetectQuotes(std::string_view rows) {
  const QuoteTrial usual = TryQuotes(rows, Quotes::kDouble);
  if (Contains(rows, "\\\"") && TryQuotes(rows, Quotes::kBackslash).flaws < usual.flaws)
    return Quotes::kBackslash;
  // Tab-separated text needs no quotes, so there they are part of the keys.
  if (usual.fields > 0 || Contains(rows, "\t")) return Quotes::kDouble;
  const QuoteTrial single = TryQuotes(rows, Quotes::kSingle);
  const auto lines = static_cast<size_t>(std::ranges::count(rows, '\n'));
  const bool most_rows = single.fields > 0 && 2 * single.fields >= lines;
  return most_rows && single.flaws == 0 ? Quotes::kSingle : Quotes::kDouble;
}

}  // namespace

Quoting DetectQuoting(const TextSample& sample, std::optional<Quotes> given) {
  PrefixedSource source(sample.text);
  LineReader lines(source, "");
  std::string rows;
  bool all_start_with_tuples = true;
  bool some_have_several = false;
  bool more = false;
  for (std::string_view line; lines.Next(line, &more);) {
    line = Trim(line);
    if (line.empty() || IsComment(line, sample.comment_marks)) continue;
    const size_t first = TupleSize(line);
    const bool may_be_header = rows.empty() && !Contains(line, "(");
    if (first == 0 && !may_be_header) all_start_with_tuples = false;
    if (first > 0 && Contains(line.substr(first), "(")) some_have_several = true;
    rows.append(line).push_back('\n');
  }
  const bool tuples = all_start_with_tuples && some_have_several;
  if (given) return {*given, tuples};
  return {tuples ? Quotes::kDouble : DetectQuotes(rows), tuples};
}

size_t TupleSize(std::string_view text) {
  if (!text.starts_with('(')) return 0;
  size_t depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '(') ++depth;
    if (text[i] == ')') --depth;
    if (depth == 0) return i + 1;
  }
  return 0;
}

std::string WithoutTuples(std::string_view line) {
  std::string rest;
  while (!line.empty()) {
    rest += line[0];
    const size_t tuple = TupleSize(line);
    if (tuple == 0 && line[0] == '(') break;
    line.remove_prefix(std::max<size_t>(tuple, 1));
  }
  return rest;
}

}  // namespace rockhop
