#include <algorithm>

#include "engine/base/text.h"
#include "engine/formats/inference/separator.h"
#include "engine/formats/inference/table_sample.h"
#include "engine/formats/parsers/keyed.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

// How the rows of a file set a vertex off from its list, and the neighbours from each other.
struct ListStyle {
  std::string_view after_head;  // Empty if the vertex is the first of the fields.
  std::string_view separator = kSpaces;
};

std::vector<std::string> SampledLines(const TextSample& sample) {
  std::vector<std::string> lines;
  PrefixedSource source(sample.text);
  LineReader reader(source, "");
  for (std::string_view line; lines.size() < kSampleRows && reader.Next(line);) {
    if (!Trim(line).empty() && !IsComment(line, sample.comment_marks))
      lines.push_back(sample.quoting.tuples ? WithoutTuples(line) : std::string(line));
  }
  return lines;
}

// Where `mark` ends the head of a line. A colon within a word, as in a URL, does not.
size_t FindHeadEnd(std::string_view line, std::string_view mark) {
  for (size_t at = line.find(mark); at != std::string_view::npos; at = line.find(mark, at + 1)) {
    const std::string_view rest = line.substr(at + 1);
    if (mark != ":" || rest.empty() || IsSpace(rest[0]) || LooksWhole(line.substr(0, at)))
      return at;
  }
  return std::string_view::npos;
}

ListStyle ChooseStyle(std::vector<std::string> lines) {
  ListStyle style;
  for (const std::string_view mark : {kArrow, std::string_view(":")}) {
    const auto has_mark = [&](auto& line) { return FindHeadEnd(line, mark) != std::string::npos; };
    if (style.after_head.empty() && std::ranges::all_of(lines, has_mark)) style.after_head = mark;
  }
  // One tab, and then a list with another separator. Words between spaces may be one key.
  const auto has_one_tab = [](auto& line) { return std::ranges::count(line, '\t') <= 1; };
  const auto has_other_list = [](std::string_view line) {
    const std::string_view rest = Trim(line.substr(std::min(line.find('\t'), line.size())));
    return rest.find_first_of(",;") != std::string_view::npos ||
           (Contains(rest, " ") && rest.find_first_not_of("0123456789 ") == std::string_view::npos);
  };
  if (style.after_head.empty() && std::ranges::all_of(lines, has_one_tab) &&
      std::ranges::any_of(lines, has_other_list)) {
    style.after_head = kTab;
  }
  for (std::string& line : lines) {
    if (style.after_head.empty()) break;
    line = Trim(line.substr(std::min(FindHeadEnd(line, style.after_head), line.size())));
  }
  for (const std::string_view separator : {"|", ";", ",", "\t"}) {
    const auto has_it = [&](auto& line) { return Contains(line, separator); };
    if (std::ranges::any_of(lines, has_it)) style.separator = separator;
  }
  return style;
}

class AdjacencyReader {
 public:
  AdjacencyReader(const TextSample& sample, LineReader& lines, Emitter& out)
      : marks_(sample.comment_marks),
        style_(ChooseStyle(SampledLines(sample))),
        lines_(lines),
        out_(out),
        tuples_(sample.quoting.tuples),
        row_(sample.quoting) {}

  void Run() {
    out_.Announce("adjacency lists, " + DescribeSeparator(style_.separator));
    bool header = out_.options().header.value_or(false);
    for (std::string_view line; lines_.Next(line, &more_);) {
      const bool comment = IsComment(line, marks_);
      if (comment && rows_ > 0 && !out_.options().comments)
        out_.Skip("start like a comment", "--comments none reads them");
      if (comment || Trim(line).empty() || std::exchange(header, false)) {
        while (more_) lines_.Next(line, &more_);
      } else {
        ReadList(line);
      }
    }
  }

 private:
  // A long line comes in pieces, which may end within a key.
  void ReadList(std::string_view line) {
    ++rows_;
    head_.reset();
    if (!style_.after_head.empty()) {
      const size_t end = std::min(FindHeadEnd(line, style_.after_head), line.size());
      ReadFields(line.substr(0, end), kWholeLine);
      line.remove_prefix(std::min(end + style_.after_head.size(), line.size()));
    }
    std::string text(line);
    while (more_) {
      const size_t last = LastSeparator(text);
      if (last == std::string::npos) out_.place().Refuse("a key is longer than the limit");
      ReadFields(std::string_view(text).substr(0, last), style_.separator);
      text.erase(0, last + 1);
      lines_.Next(line, &more_);
      text += line;
    }
    ReadFields(text, style_.separator);
  }

  size_t LastSeparator(std::string_view text) const {
    const std::string_view separators = style_.separator == kSpaces ? " \t" : style_.separator;
    if (!tuples_) return text.find_last_of(separators);
    size_t last = std::string_view::npos;
    for (size_t i = 0; i < text.size();) {
      const size_t tuple = TupleSize(text.substr(i));
      if (tuple == 0 && text[i] == '(') break;
      if (Contains(separators, text.substr(i, 1))) last = i;
      i += std::max<size_t>(tuple, 1);
    }
    return last;
  }

  void ReadFields(std::string_view text, std::string_view separator) {
    if (!row_.Read(text, separator)) out_.place().Refuse("a quote is never closed");
    for (size_t i = 0; i < row_.size(); ++i) {
      const Field& field = row_[i];
      if (field.quoted && !IsListOfIntegers(field.text)) {
        Add(field.text);
      } else if (field.quoted) {
        AddIntegers(field.text);
      } else if (head_ && IsComment(field.text, marks_) && field.text.size() == 1) {
        return;
      } else {
        AddUnquoted(field.text);
      }
    }
  }

  // As a data frame writes a list: 1,"[2, 3]".
  bool IsListOfIntegers(std::string_view text) const {
    return head_ && head_->is_integer() &&
           text.find_first_not_of("0123456789,; []") == std::string_view::npos;
  }

  void AddIntegers(std::string text) {
    std::ranges::replace_if(
        text, [](char c) { return !IsDigit(c); }, ' ');
    std::string_view rest = text;
    for (std::string_view word; !(word = TakeWord(rest)).empty();) Add(word);
  }

  void AddUnquoted(std::string_view text) {
    if (head_ && text.starts_with('[')) text.remove_prefix(1);
    if (head_ && text.ends_with(']') && !Contains(text, "[")) text.remove_suffix(1);
    if (text.empty()) return;
    if (IsListOfIntegers(text) && !Contains(text, ",")) return AddIntegers(std::string(text));
    const bool among_integers = head_ && head_->is_integer();
    if (text.starts_with('{') ||
        (among_integers && text.find_first_of(",:(") != std::string_view::npos)) {
      out_.place().Refuse(
          "{} is more than a key; adjacency lists with weights or attributes are not "
          "supported, so save the graph as a list of edges",
          Excerpt(text));
    }
    const auto& missing = out_.options().missing;
    const MissingWord word = AsMissingWord(text);
    const bool usual = word == MissingWord::kYes || (among_integers && word != MissingWord::kNo);
    if (head_ && (missing ? std::ranges::count(*missing, text) > 0 : usual)) {
      return out_.Note("missing",
                       "missing values among the neighbours were skipped; --missing says "
                       "which keys are missing");
    }
    Add(among_integers ? FloatAsInteger(text).value_or(std::string(text)) : text);
  }

  void Add(std::string_view text) {
    const Key key = out_.ToKey(text);
    if (head_) return out_.Edge(*head_, key, Length::Units(1));
    head_ = key;
    out_.Vertex(key, kSource);
  }

  std::string marks_;
  ListStyle style_;
  LineReader& lines_;
  Emitter& out_;
  bool tuples_;
  bool more_ = false;
  uint64_t rows_ = 0;
  std::optional<Key> head_;
  Row row_;
};

}  // namespace

void ReadAdjacency(const TextSample& sample, LineReader& lines, Emitter& out) {
  AdjacencyReader(sample, lines, out).Run();
}

}  // namespace rockhop
