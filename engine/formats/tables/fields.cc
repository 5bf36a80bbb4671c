#include "engine/formats/tables/fields.h"

#include <algorithm>

namespace rockhop {
namespace {

// Reads from behind an opening quote to behind the closing one.
bool TakeQuoted(std::string_view& rest, Quoting quoting, LineReader* lines, std::string& text) {
  const char mark = quoting.mark();
  const bool escapes = quoting.quotes == Quotes::kBackslash;
  for (;;) {
    const size_t stop = escapes ? rest.find_first_of("\"\\") : rest.find(mark);
    text += rest.substr(0, stop);
    if (stop == std::string_view::npos) {
      if (lines == nullptr || text.size() > LineReader::kMaxLine || !lines->Next(rest))
        return false;
      text += lines->previous_end();
      continue;
    }
    const char found = rest[stop];
    rest.remove_prefix(stop + 1);
    if (rest.starts_with(mark) || rest.starts_with(found)) {
      text += rest[0];
      rest.remove_prefix(1);
    } else if (found == mark) {
      return true;
    } else {
      text += found;
    }
  }
}

size_t FieldSize(std::string_view line, std::string_view separator) {
  if (separator == kSpaces) return std::ranges::find_if(line, IsSpace) - line.begin();
  return std::min(line.find(separator), line.size());
}

}  // namespace

bool Row::Read(std::string_view line, std::string_view separator, LineReader* lines) {
  const bool spaced = separator == kSpaces;
  const auto pads = [&](char c) { return IsSpace(c) && (spaced || c != separator[0]); };
  escaped_quote_ = false;
  for (size_ = 0;; line.remove_prefix(separator.size())) {
    while (!line.empty() && pads(line[0])) line.remove_prefix(1);
    if (line.empty() && spaced) return true;
    if (size_ == fields_.size()) fields_.emplace_back();
    Field& field = fields_[size_++];
    field.text.clear();
    field.quoted = line.starts_with(quoting_.mark());
    if (field.quoted) {
      line.remove_prefix(1);
      if (!TakeQuoted(line, quoting_, lines, field.text)) return false;
    }
    const size_t tuple = quoting_.tuples ? TupleSize(line) : 0;
    const std::string_view rest = line.substr(0, tuple + FieldSize(line.substr(tuple), separator));
    line.remove_prefix(rest.size());
    if (field.quoted && !Trim(rest).empty()) {  // The quotes were part of the text: "Tex" Avery.
      if (field.text.ends_with('\\')) escaped_quote_ = true;
      field.text = fmt::format("{0}{1}{0}{2}", quoting_.mark(), field.text, rest);
      field.text = std::string(Trim(field.text));
      field.quoted = false;
    } else if (!field.quoted) {
      field.text = Trim(rest);
    }
    if (line.empty()) return true;
  }
}

size_t Row::width() const {
  size_t width = size_;
  while (width > 0 && fields_[width - 1].text.empty()) --width;
  return width;
}

size_t Row::filled() const {
  return std::count_if(fields_.begin(), fields_.begin() + static_cast<ptrdiff_t>(size_),
                       [](const Field& field) { return !field.text.empty(); });
}

std::vector<std::string> Row::Texts() const {
  std::vector<std::string> texts;
  texts.reserve(size_);
  for (size_t i = 0; i < size_; ++i) texts.push_back(fields_[i].text);
  return texts;
}

void Row::Resize(size_t size) {
  if (size > fields_.size()) fields_.resize(size);
  size_ = size;
}

}  // namespace rockhop
