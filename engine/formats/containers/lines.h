#ifndef ROCKHOP_ENGINE_FORMATS_CONTAINERS_LINES_H_
#define ROCKHOP_ENGINE_FORMATS_CONTAINERS_LINES_H_

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "engine/base/memory/memory.h"
#include "engine/formats/containers/source.h"
#include "engine/formats/inference/quoting.h"
#include "engine/formats/place.h"

namespace rockhop {

inline constexpr std::string_view kCommentMarks = "#%";

// Whole lines from the start of a text.
struct TextSample {
  std::string text;
  bool complete = false;  // Nothing follows.
  std::string comment_marks{kCommentMarks};
  Quoting quoting;
};

// Cuts text into lines at LF, CRLF or CR, and knows where it is for errors.
class LineReader {
 public:
  static constexpr size_t kMaxLine = kMiB;
  static constexpr size_t kSampleBytes = 64 * kKiB;

  // `before_wait` is called whenever reading on would have to wait.
  LineReader(ByteSource& source, std::string name, std::function<void()> before_wait = {})
      : source_(source), place_{std::move(name)}, before_wait_(std::move(before_wait)) {}

  // Whole lines from the start, about kSampleBytes of them, without using them up. If
  // `interactive`, it settles for what has arrived once that holds a row. Call it first.
  TextSample Sample(bool interactive);

  // The next line, without its end or a byte-order mark, valid until the next call. With `more`, a
  // line of any length comes in pieces that end between words, and `*more` says that one follows.
  bool Next(std::string_view& line, bool* more = nullptr);
  // The end of the line before the current one, as it was written.
  std::string_view previous_end() const { return previous_end_; }

  // For parsing many lines at once: the text in hand, which may end anywhere, and a way past it.
  std::string_view Buffered();
  void Skip(size_t bytes, uint64_t lines) {
    begin_ += bytes;
    place_.number += lines;
  }

  const Place& place() const { return place_; }
  uint64_t number() const { return place_.number; }

 private:
  std::string_view text() const { return {buffer_.data() + begin_, buffer_.size() - begin_}; }
  bool Fill();
  void FinishLineEnd();

  ByteSource& source_;
  Place place_;
  std::function<void()> before_wait_;
  Buffer<char> buffer_;
  size_t begin_ = 0;
  size_t read_bytes_ = 16 * kKiB;
  bool ended_ = false;
  bool in_line_ = false;
  std::string_view last_end_;  // After a CR, an LF may still come.
  std::string_view previous_end_;
};

constexpr bool IsSpace(char c) { return c == ' ' || c == '\t'; }
// Without the spaces, tabs and no-break spaces around it.
std::string_view Trim(std::string_view text);
// Removes the first word from `text` and returns it, or nothing at the end.
std::string_view TakeWord(std::string_view& text);
// Whether a line starts with one of the marks, but for spaces.
bool IsComment(std::string_view line, std::string_view marks = kCommentMarks);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_FORMATS_CONTAINERS_LINES_H_
