#include "engine/formats/inference/separator.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "engine/base/text.h"
#include "engine/formats/inference/column_names.h"
#include "engine/formats/inference/row_direction.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

constexpr size_t kTrialRows = 40;

bool Balanced(std::string_view text) {
  return std::count(text.begin(), text.end(), '(') == std::count(text.begin(), text.end(), ')');
}

bool CutsEvenly(const std::vector<SampleRow>& rows) {
  return !rows.empty() && std::ranges::all_of(rows, [&](const SampleRow& row) {
    return row.fields.size() > 1 && row.fields.size() == rows[0].fields.size();
  });
}

// Greater is better: rows split at all; a header is recognised; keys are numbers; fields are not
// cut inside quotes or brackets; all rows have as many fields.
auto Score(const TextSample& sample, std::string_view separator) {
  const std::vector<SampleRow> rows = SplitSample(sample, separator, kTrialRows);
  size_t split = 0;
  size_t numbered = 0;
  size_t whole = 0;
  bool named = false;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Row& row = rows[i].fields;
    if (row.filled() < 2) continue;
    const auto number = [&](size_t column) {
      const std::string& text = row[column].text;
      return LooksWhole(text) || WholePart(text) || FloatAsInteger(text);
    };
    const auto intact = [&](size_t column) {
      const Field& field = row[column];
      return field.quoted ||
             (Balanced(field.text) && field.text.find_first_of("\"\t") == std::string::npos);
    };
    ++split;
    numbered += number(0) && number(1) ? 1 : 0;
    whole += intact(0) && intact(1) ? 1 : 0;
    named = named || (i < 5 && FindEndColumns(row.Texts()));
  }
  const auto most = [&](size_t count) {
    return 2 * count > rows.size() || (count > 0 && count + 3 >= rows.size());
  };
  const bool even = separator != kSpaces && CutsEvenly(rows);
  return std::tuple(most(split), named, 2 * numbered > split, 2 * whole > split, even);
}

// "a b 0,5" has two keys and a decimal comma.
bool CommasAreDecimal(const TextSample& sample) {
  const std::vector<SampleRow> rows = SplitSample(sample, kSpaces, kTrialRows);
  return !rows.empty() && std::ranges::all_of(rows, [](const SampleRow& row) {
    const Row& fields = row.fields;
    return fields.size() == 3 && (fields[0].text + fields[1].text).find(',') == std::string::npos &&
           (LooksNumeric(fields[2].text) || fields[2].text.find(',') == std::string::npos);
  });
}

std::string_view ChooseKeySeparator(const TextSample& sample) {
  for (const std::string_view separator : {"\t", ";", "|", ",", " "}) {
    const std::vector<SampleRow> rows = SplitSample(sample, separator, kTrialRows);
    const auto splits = [&](const SampleRow& row) {
      return row.fields.size() > 1 && (separator != kSpaces || LooksWhole(row.fields[0].text));
    };
    if (!rows.empty() && std::all_of(rows.begin(), rows.end(), splits)) return separator;
  }
  return kWholeLine;
}

// "a -> b" and "a -- b 2.5" have the arrow as a column. "New York -> Boston" and "a->b" do not.
bool ArrowsSeparate(const TextSample& sample) {
  const std::vector<SampleRow> words = SplitSample(sample, kSpaces, kTrialRows);
  const auto has_arrow_column = [](const SampleRow& row) {
    const Row& fields = row.fields;
    return IsArrow(fields[1].text) && (fields.size() == 3 || LooksNumeric(fields[3].text));
  };
  const auto has_one_arrow = [](const SampleRow& row) {
    const std::string& source = row.fields[0].text;
    const bool in_a_table =
        (source + row.fields[1].text).find_first_of("\t,|") != std::string::npos;
    return row.fields.filled() == 2 && !in_a_table && !source.ends_with('-') &&
           !source.ends_with('<');
  };
  const std::vector<SampleRow> rows = SplitSample(sample, kArrow, kTrialRows);
  return !std::ranges::all_of(words, has_arrow_column) && !rows.empty() &&
         std::ranges::all_of(rows, has_one_arrow);
}

// For the separators that keys hold too, as "std::sort" does: every row is cut alike, and by
// nothing else.
bool SeparatesEvenly(const TextSample& sample, std::string_view separator) {
  const std::vector<SampleRow> rows = SplitSample(sample, separator, kTrialRows);
  return !rows.empty() && std::ranges::all_of(rows, [&](const SampleRow& row) {
    const Row& fields = row.fields;
    const auto has_other = [](auto& text) {
      return text.find_first_of(" \t,;|") != std::string::npos;
    };
    const bool numbered =
        separator.size() > 1 && LooksWhole(fields[0].text) && LooksWhole(fields[1].text);
    return fields.size() == rows[0].fields.size() && !fields[0].text.empty() &&
           !fields[1].text.empty() && (numbered || std::ranges::none_of(fields.Texts(), has_other));
  });
}

template <class Count>
size_t MostCommon(std::span<const SampleRow> rows, Count count) {
  std::map<size_t, size_t> times;
  size_t usual = 0;
  for (const SampleRow& row : rows) {
    const size_t fields = count(row.fields);
    if (++times[fields] >= times[usual] && (fields > 1 || usual < 2)) usual = fields;
  }
  return usual;
}

size_t StartOfAttributes(std::string_view line) {
  return std::min(line.find("{'"), line.rfind("{}"));
}

}  // namespace

std::vector<SampleRow> SplitSample(const TextSample& sample, std::string_view separator,
                                   size_t most) {
  PrefixedSource source(sample.text);
  LineReader lines(source, "");
  std::vector<SampleRow> rows;
  for (std::string_view line; rows.size() < most && lines.Next(line);) {
    if (IsComment(line, sample.comment_marks) || (lines.number() == 1 && line.starts_with("sep=")))
      continue;
    SampleRow row{Row(sample.quoting)};
    if (!row.fields.Read(line, separator, &lines)) break;
    row.last_line = lines.number();
    if (row.fields.filled() > 0) {
      rows.push_back(std::move(row));
    } else if (!rows.empty()) {
      rows.back().before_blank = true;
    }
  }
  return rows;
}

size_t UsualWidth(std::span<const SampleRow> rows) {
  return MostCommon(rows, [](const Row& row) { return row.width(); });
}

size_t UsualSize(std::span<const SampleRow> rows) {
  return MostCommon(rows, [](const Row& row) { return row.size(); });
}

bool HasAttributes(const TextSample& sample) {
  const std::vector<SampleRow> rows = SplitSample(sample, kWholeLine, 1);
  if (rows.empty()) return false;
  const std::string& line = rows[0].fields[0].text;
  return line.ends_with("{}") || (line.ends_with('}') && line.find("{'") != std::string::npos);
}

std::string WithoutAttributes(std::string_view line, std::string_view separator) {
  constexpr std::string_view kWeight = "'weight':";
  const size_t brace = StartOfAttributes(line);
  std::string keys(line.substr(0, brace));
  if (brace == std::string_view::npos) return keys + std::string(separator);
  const size_t at = line.find(kWeight, brace);
  if (at == std::string_view::npos) return keys;
  std::string_view value = line.substr(at + kWeight.size());
  value = value.substr(0, value.find_first_of(",})"));
  return keys.append(Trim(value.substr(value.find('(') + 1)));  // np.float64(2.5)
}

std::string ChooseSeparator(const TextSample& sample, Rows rows) {
  const std::string& text = sample.text;
  if (const size_t at = text.substr(0, 8).find("sep=");
      at != std::string::npos && at + 4 < text.size()) {
    return text.substr(at + 4, 1);  // Excel's hint.
  }
  if (rows == Rows::kKeys) return std::string(ChooseKeySeparator(sample));
  if (HasAttributes(sample)) {
    const std::string line = SplitSample(sample, kWholeLine, 1)[0].fields[0].text;
    const size_t brace = StartOfAttributes(line);
    const std::string before = brace > 0 ? line.substr(brace - 1, 1) : "";
    return IsAnyOf(before, {"\t", ",", ";", "|"}) ? before : std::string(kSpaces);
  }
  if (Contains(text, kArrow) && ArrowsSeparate(sample)) return std::string(kArrow);
  for (const char* separator : {"::", ":"}) {
    if (Contains(text, separator) && SeparatesEvenly(sample, separator)) return separator;
  }
  std::string_view best = kSpaces;
  auto best_score = Score(sample, kSpaces);
  // From the least to the most telling: a later one wins a tie.
  for (const std::string_view separator : {",", "|", ";", "\t"}) {
    if (!Contains(text, separator) || (separator == "," && CommasAreDecimal(sample))) continue;
    const auto score = Score(sample, separator);
    if (!std::get<0>(score) || score < best_score) continue;
    best = separator;
    best_score = score;
  }
  return std::string(best);
}

bool CommasMaySeparate(const TextSample& sample, std::string_view chosen) {
  if (!IsAnyOf(chosen, {";", "|"}) || Contains(sample.text, ", ")) return false;
  const std::vector<SampleRow> rows = SplitSample(sample, chosen, kTrialRows);
  const auto has_comma = [](const SampleRow& row) { return Contains(row.fields[0].text, ","); };
  return std::ranges::all_of(rows, has_comma) && CutsEvenly(SplitSample(sample, ",", kTrialRows));
}

std::string DescribeSeparator(std::string_view separator) {
  constexpr std::pair<std::string_view, const char*> kNames[] = {
      {kTab, "tab-separated"}, {",", "comma-separated"},       {";", "semicolon-separated"},
      {"|", "pipe-separated"}, {kWholeLine, "one key a line"}, {kSpaces, "space-separated"}};
  for (const auto& [spelling, name] : kNames) {
    if (spelling == separator) return name;
  }
  return "separated by " + Excerpt(separator);
}

}  // namespace rockhop
