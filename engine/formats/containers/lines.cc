#include "engine/formats/containers/lines.h"

#include <algorithm>

namespace rockhop {
namespace {

constexpr std::string_view kMark = "\xEF\xBB\xBF";
constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

bool IsLineEnd(char c) { return c == '\n' || c == '\r'; }

// Whether a whole line in `text` is neither blank nor a comment.
bool HasRow(std::string_view text) {
  for (size_t end; (end = text.find_first_of("\r\n")) != std::string_view::npos;
       text.remove_prefix(end + 1)) {
    if (!Trim(text.substr(0, end)).empty() && !IsComment(text.substr(0, end))) return true;
  }
  return false;
}

}  // namespace

bool LineReader::Fill() {
  if (ended_) return false;
  buffer_.erase(buffer_.begin(),
                buffer_.begin() + static_cast<ptrdiff_t>(std::exchange(begin_, 0)));
  if (before_wait_ && !source_.Ready()) before_wait_();
  const size_t kept = buffer_.size();
  if (kept + read_bytes_ > buffer_.capacity()) buffer_.reserve(kept + read_bytes_ + 4 * kKiB);
  buffer_.resize(kept + read_bytes_);
  const size_t count = source_.Read(std::span(buffer_).subspan(kept));
  buffer_.resize(kept + count);
  if (count == read_bytes_) read_bytes_ = std::min(2 * read_bytes_, kMiB);
  ended_ = count == 0;
  return !ended_;
}

TextSample LineReader::Sample(bool interactive) {
  while (text().size() <= kSampleBytes && !(interactive && !source_.Ready() && HasRow(text())) &&
         Fill()) {
  }
  std::string_view sample = text().substr(0, kSampleBytes);
  const size_t last_end = sample.find_last_of("\r\n");
  const bool whole = ended_ && sample.size() == text().size();
  if (!whole && last_end != std::string_view::npos) sample = sample.substr(0, last_end + 1);
  return {std::string(sample), whole};
}

void LineReader::FinishLineEnd() {
  if (last_end_ != "\r" || text().empty()) return;
  if (text()[0] == '\n') {
    ++begin_;
    last_end_ = "\r\n";
  }
}

std::string_view LineReader::Buffered() {
  FinishLineEnd();
  return text();
}

bool LineReader::Next(std::string_view& line, bool* more) {
  if (text().empty() && !Fill() && !in_line_) return false;
  FinishLineEnd();
  if (text().empty() && !Fill() && !in_line_) return false;
  previous_end_ = std::exchange(last_end_, {});
  const bool starts = !std::exchange(in_line_, false);
  place_.number += starts ? 1 : 0;

  size_t size = 0;
  do {
    size = std::find_if(text().begin() + size, text().end(), IsLineEnd) - text().begin();
  } while (size == text().size() && size <= kMaxLine && Fill());
  if (size > kMaxLine) {
    size = more != nullptr ? text().substr(0, kMaxLine).find_last_of(" \t,") + 1 : 0;
    if (size == 0) place_.Refuse("the line is longer than the limit of 1 MiB");
    in_line_ = true;
  } else if (size < text().size()) {
    last_end_ = text()[size] == '\r' ? "\r" : "\n";
  }
  line = text().substr(0, size);
  begin_ += size + last_end_.size();
  if (more != nullptr) *more = in_line_;
  if (place_.number == 1 && starts && line.starts_with(kMark)) line.remove_prefix(kMark.size());
  return true;
}

std::string_view Trim(std::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    while (!text.empty() && IsSpace(text.front())) text.remove_prefix(1);
    while (!text.empty() && (IsSpace(text.back()) || text.back() == '\x1A')) text.remove_suffix(1);
    for (const std::string_view space : {kNoBreakSpace, kMark}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string_view TakeWord(std::string_view& text) {
  const auto* const start = std::find_if_not(text.begin(), text.end(), IsSpace);
  const auto* const end = std::find_if(start, text.end(), IsSpace);
  text = {end, text.end()};
  return {start, end};
}

bool IsComment(std::string_view line, std::string_view marks) {
  const std::string_view text = Trim(line);
  return !text.empty() && marks.find(text[0]) != std::string_view::npos;
}

}  // namespace rockhop
