#include "engine/formats/separator.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "engine/formats/column_names.h"
#include "engine/formats/numbers.h"

namespace rockhop {
namespace {

constexpr size_t kTrialRows = 40;

bool Balanced(std::string_view text) {
  return std::count(text.begin(), text.end(), '(') == std::count(text.begin(), text.end(), ')');
}

// Greater is better: rows split at all; a header is recognised; keys are numbers; fields are not
// cut inside quotes or brackets.
auto Score(std::string_view sample, char separator) {
  const std::vector<SampleRow> rows = SplitSample(sample, separator, kTrialRows);
  size_t split = 0;
  size_t numbered = 0;
  size_t whole = 0;
  bool named = false;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Row& row = rows[i].fields;
    if (row.filled() < 2) continue;
    const auto number = [&](size_t column) {
      return LooksWhole(row[column].text) || WholePart(row[column].text);
    };
    const auto intact = [&](size_t column) {
      const Field& field = row[column];
      return field.quoted ||
             (Balanced(field.text) && field.text.find_first_of("\"\t") == std::string::npos);
    };
    ++split;
    numbered += number(0) && number(1) ? 1 : 0;
    whole += intact(0) && intact(1) ? 1 : 0;
    named = named || (i < 5 && FindEndColumns(row));
  }
  const auto most = [&](size_t count) {
    return 2 * count > rows.size() || (count > 0 && count + 3 >= rows.size());
  };
  return std::tuple(most(split), named, 2 * numbered > split, 2 * whole > split);
}

// "a b 0,5" has two keys and a decimal comma.
bool CommasAreDecimal(std::string_view sample) {
  const std::vector<SampleRow> rows = SplitSample(sample, kSpaces, kTrialRows);
  return std::all_of(rows.begin(), rows.end(), [](const SampleRow& row) {
    const Row& fields = row.fields;
    return fields.size() == 3 && (fields[0].text + fields[1].text).find(',') == std::string::npos &&
           (LooksNumeric(fields[2].text) || fields[2].text.find(',') == std::string::npos);
  });
}

char ChooseKeySeparator(std::string_view sample) {
  for (const char separator : {'\t', ';', '|', ',', kSpaces}) {
    const std::vector<SampleRow> rows = SplitSample(sample, separator, kTrialRows);
    const auto splits = [&](const SampleRow& row) {
      return row.fields.size() > 1 && (separator != kSpaces || LooksWhole(row.fields[0].text));
    };
    if (!rows.empty() && std::all_of(rows.begin(), rows.end(), splits)) return separator;
  }
  return kWholeLine;
}

}  // namespace

std::vector<SampleRow> SplitSample(std::string_view sample, char separator, size_t most) {
  PrefixedSource source(sample);
  LineReader lines(source, "");
  std::vector<SampleRow> rows;
  for (std::string_view line; rows.size() < most && lines.Next(line);) {
    if (IsComment(line) || (lines.number() == 1 && line.starts_with("sep="))) continue;
    SampleRow row;
    if (!row.fields.Read(line, separator, lines)) break;
    row.last_line = lines.number();
    if (row.fields.filled() > 0) {
      rows.push_back(std::move(row));
    } else if (!rows.empty()) {
      rows.back().before_blank = true;
    }
  }
  return rows;
}

size_t UsualWidth(const std::vector<SampleRow>& rows) {
  std::map<size_t, size_t> counts;
  size_t usual = 0;
  for (const SampleRow& row : rows) {
    const size_t width = row.fields.width();
    if (++counts[width] >= counts[usual] && (width > 1 || usual < 2)) usual = width;
  }
  return usual;
}

bool HasAttributes(std::string_view sample) {
  const std::vector<SampleRow> rows = SplitSample(sample, kWholeLine, 1);
  if (rows.empty()) return false;
  const std::string& line = rows[0].fields[0].text;
  return line.ends_with("{}") || (line.ends_with('}') && line.find("{'") != std::string::npos);
}

char ChooseSeparator(std::string_view sample, Rows rows) {
  if (const size_t at = sample.substr(0, 8).find("sep=");
      at != std::string_view::npos && at + 4 < sample.size()) {
    return sample[at + 4];  // Excel's hint.
  }
  if (rows == Rows::kKeys) return ChooseKeySeparator(sample);
  if (HasAttributes(sample)) {
    const std::string line = SplitSample(sample, kWholeLine, 1)[0].fields[0].text;
    const size_t brace = line.rfind("{'") != std::string::npos ? line.find("{'") : line.rfind('{');
    return brace > 0 && std::string_view("\t,;|").find(line[brace - 1]) != std::string_view::npos
               ? line[brace - 1]
               : kSpaces;
  }
  char best = kSpaces;
  auto best_score = Score(sample, kSpaces);
  // From the least to the most telling: a later one wins a tie.
  for (const char separator : {',', '|', ';', '\t'}) {
    if (sample.find(separator) == std::string_view::npos ||
        (separator == ',' && CommasAreDecimal(sample)))
      continue;
    const auto score = Score(sample, separator);
    if (!std::get<0>(score) || score < best_score) continue;
    best = separator;
    best_score = score;
  }
  return best;
}

}  // namespace rockhop
