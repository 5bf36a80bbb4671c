#include "engine/formats/tables/key_reader.h"

#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

// A float of 64 bits holds every integer of so many digits.
constexpr size_t kExactDigits = 15;

// Spreadsheets show a long number as "1.234E+11", and save that.
bool MayHaveLostDigits(std::string_view text, std::string_view integer) {
  const size_t exponent = text.find("E+");
  return integer.size() > kExactDigits ||
         (exponent != std::string_view::npos && exponent <= integer.size());
}

// Whether `text` is a number with digits of another script, such as "１２" or "٤٢".
bool HasOtherDigits(std::string_view text) {
  // The UTF-8 of the zero of each script: full-width, Arabic-Indic, Persian, Devanagari, Bengali
  // and Thai. The other digits follow it, and differ from it only in the last byte.
  constexpr std::string_view kZeros[] = {"０", "٠", "۰", "०", "০", "๐"};
  constexpr int kDigits = 10;
  if (IsAscii(text)) return false;
  const auto starts_with_digit_of = [&](std::string_view zero) {
    const size_t last = zero.size() - 1;
    if (text.size() <= last || !text.starts_with(zero.substr(0, last))) return false;
    const int value = text[last] - zero[last];
    return value >= 0 && value < kDigits;
  };
  while (!text.empty()) {
    const auto* const zero = std::ranges::find_if(kZeros, starts_with_digit_of);
    if (zero == std::end(kZeros) && !IsDigit(text[0])) return false;
    text.remove_prefix(zero == std::end(kZeros) ? 1 : zero->size());
  }
  return true;
}

}  // namespace

KeyReader::KeyReader(const TableSample& sample, size_t column, size_t other, Rows rows,
                     Emitter& out)
    : out_(out),
      column_(column),
      name_(sample.Describe(column)),
      typed_(sample.typed),
      tabs_(sample.separator == kTab),
      skips_missing_(rows == Rows::kEdges) {
  const ColumnProfile keys(sample, column);
  const ColumnProfile others(sample, other);
  const auto is_pointed = [](std::string_view key) { return WholePart(key).has_value(); };
  const auto is_negative = [](std::string_view key) { return key.starts_with('-') && key != "-1"; };
  // A column whose sampled keys are all missing is like the other.
  const ColumnProfile& telling = keys.size() > 0 ? keys : others;
  integers_ = telling.integers();
  mostly_integers_ = telling.mostly_integers();
  quoted_ = telling.quoted();
  reads_floats_ = integers_ && !others.has_decimals();
  pointed_ = reads_floats_ && std::ranges::all_of(telling.values(), is_pointed);
  has_negatives_ = std::ranges::any_of(keys.values(), is_negative) ||
                   std::ranges::any_of(others.values(), is_negative);
}

// A CSV writer may quote everything, also a missing value. An export quotes what it means.
bool KeyReader::IsExact(const Field& field) const { return field.quoted && (tabs_ || typed_); }

bool KeyReader::IsMissing(const Field& field) const {
  const auto& given = out_.options().missing;
  if (field.null) {
    if (skips_missing_ && given && !given->empty()) return true;
    out_.place().Refuse(
        "{} has a missing value{}", name_,
        skips_missing_ ? "; drop such rows, or give --missing null to skip them" : "");
  }
  if (field.text.empty() && !IsExact(field)) {
    if (!skips_missing_) out_.place().Refuse("the row is short: column {} has no key", column_ + 1);
    return true;
  }
  if (!skips_missing_) return false;
  if (given) return std::ranges::count(*given, field.text) > 0;
  const MissingWord word = AsMissingWord(field.text);
  if (word == MissingWord::kNo || typed_ || IsExact(field)) return false;
  if (integers_) return true;
  return !field.quoted && (word == MissingWord::kYes || quoted_);
}

std::optional<Key> KeyReader::Read(const Row& row) {
  if (column_ >= row.size()) {
    out_.place().Refuse(
        "the row is short: column {} has no key{}", column_ + 1,
        skips_missing_ ? "; if rows are lists of neighbours, give --format adjacency" : "");
  }
  const Field& field = row[column_];
  if (IsMissing(field)) return std::nullopt;
  if (!field.quoted && field.text.find('\0') != std::string::npos)
    out_.place().Refuse("the row holds binary data");
  Key key = out_.ToKey(field.text);
  if (key.is_integer()) return key;
  if (typed_ && !tabs_ && !field.quoted && !LooksWhole(field.text)) {
    out_.place().Refuse(
        "{} has {}, but a key is text or a whole and exact number; choose with "
        "--columns",
        name_, Excerpt(field.text));
  }
  if (const std::optional<std::string> integer = AsInteger(field)) return out_.ToKey(*integer);
  QuestionText(field);
  return key;
}

std::optional<std::string> KeyReader::AsInteger(const Field& field) {
  if (typed_ || !reads_floats_) return std::nullopt;
  if (pointed_) {
    if (const auto whole = WholePart(field.text)) return std::string(*whole);
  }
  if (IsExact(field)) return std::nullopt;
  std::optional<std::string> integer = FloatAsInteger(field.text);
  if (integer && MayHaveLostDigits(field.text, *integer)) {
    out_.Note("lost digits",
              fmt::format("the key {} on {} was read as {}, but may have been rounded; save the "
                          "keys as integers",
                          Excerpt(field.text), out_.place().ToString(), *integer));
  }
  return integer;
}

void KeyReader::QuestionText(const Field& field) {
  const std::string& text = field.text;
  const bool no_parent = text == "-1" && integers_ && !has_negatives_;
  if (skips_missing_ && !out_.options().missing &&
      (no_parent || AsMissingWord(text) != MissingWord::kNo)) {
    return out_.Note("missing?", fmt::format("{} on {} was read as a key; if it stands for a "
                                             "missing value, give --missing={}",
                                             Excerpt(text), out_.place().ToString(), text));
  }
  if (questioned_ || LooksWhole(text)) return;
  if (text.size() > 2 && text.starts_with('\'') && text.ends_with('\'') && !typed_ &&
      !field.quoted && !out_.options().quotes) {
    questioned_ = true;
    return out_.Note(
        "quoted key",
        fmt::format("the key {} on {} keeps its quotes; --quotes single takes them off", text,
                    out_.place().ToString()));
  }
  const bool exponent = text.find('+', 1) != std::string::npos && LooksNumeric(text);
  if (!mostly_integers_ && !exponent && !HasOtherDigits(text)) return;
  questioned_ = true;
  out_.Note("text key", fmt::format("{} has the text key {} where an integer seems meant",
                                    out_.place().ToString(), Excerpt(text)));
}

bool MayBeReadAsNumberOrMissing(std::string_view text) {
  return AsMissingWord(text) != MissingWord::kNo || FloatAsInteger(text);
}

}  // namespace rockhop
