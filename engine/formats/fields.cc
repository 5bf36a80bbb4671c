#include "engine/formats/fields.h"

#include <algorithm>

namespace rockhop {
namespace {

// Reads from behind an opening quote to behind the closing one.
bool TakeQuoted(std::string_view& rest, LineReader& lines, std::string& text) {
  for (;;) {
    const size_t quote = rest.find('"');
    text += rest.substr(0, quote);
    if (quote == std::string_view::npos) {
      if (text.size() > LineReader::kMaxLine || !lines.Next(rest)) return false;
      text += lines.previous_end();
      continue;
    }
    rest.remove_prefix(quote + 1);
    if (!rest.starts_with('"')) return true;
    text += '"';
    rest.remove_prefix(1);
  }
}

}  // namespace

bool Row::Read(std::string_view line, char separator, LineReader& lines) {
  const auto separates = [&](char c) {
    return c == separator || (separator == kSpaces && c == '\t');
  };
  const auto pads = [&](char c) {
    return (c == ' ' || c == '\t') && (separator == kSpaces || c != separator);
  };
  for (size_ = 0;; line.remove_prefix(1)) {
    while (!line.empty() && pads(line[0])) line.remove_prefix(1);
    if (line.empty() && separator == kSpaces) return true;
    if (size_ == fields_.size()) fields_.emplace_back();
    Field& field = fields_[size_++];
    field.text.clear();
    field.quoted = line.starts_with('"');
    if (field.quoted) {
      line.remove_prefix(1);
      if (!TakeQuoted(line, lines, field.text)) return false;
    }
    const std::string_view rest(line.begin(), std::find_if(line.begin(), line.end(), separates));
    line.remove_prefix(rest.size());
    if (field.quoted && !Trim(rest).empty()) {  // The quotes were part of the text: "Tex" Avery.
      field.text = fmt::format("\"{}\"{}", field.text, rest);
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

}  // namespace rockhop
