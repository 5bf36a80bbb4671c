#include "rockhop/writer.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/formats/inference/dialect.h"
#include "engine/formats/stream.h"
#include "engine/formats/tables/key_reader.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

bool NeedsQuotes(char c) { return c == '\t' || c == '\r' || c == '\n' || c == '"'; }

void AppendQuoted(std::string& out, std::string_view text) {
  out += '"';
  for (const char c : text) out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

// What a reader would trim, or take for a comment, for binary data or for a missing value.
bool IsFragile(const std::string& text) {
  return text.empty() || IsComment(text) || Trim(text) != text ||
         text.find('\0') != std::string::npos || AsMissingWord(text) == MissingWord::kYes;
}

// After a first row of such keys, a reader takes all others for what they spell.
bool IsPlainText(const Key& key) {
  const std::string& text = key.text();
  return !key.is_integer() && !LooksNumeric(text) && !IsFragile(text) &&
         !MayBeReadAsNumberOrMissing(text) && std::ranges::none_of(text, NeedsQuotes);
}

class RowWriter : public EdgeSink {
 public:
  explicit RowWriter(bool weighted) : weighted_(weighted) {}

  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    if (!plain_text_) plain_text_ = IsPlainText(source) && IsPlainText(target);
    AppendExactKey(source);
    rows_ += '\t';
    AppendExactKey(target);
    if (weighted_) rows_.append("\t").append(weight.ToString());
    rows_ += '\n';
    return {};
  }
  Status AddVertex(const Key& /*key*/) override { return {}; }

  bool weighted() const { return weighted_; }
  std::string& rows() { return rows_; }

 private:
  void AppendExactKey(const Key& key) {
    const std::string& text = key.text();
    if (!key.is_integer() &&
        (IsFragile(text) || (!*plain_text_ && MayBeReadAsNumberOrMissing(text)))) {
      AppendQuoted(rows_, text);
    } else {
      AppendKey(rows_, key);
    }
  }

  bool weighted_;
  std::optional<bool> plain_text_;  // Of the first row.
  std::string rows_;
};

// Whether detection reads these rows as they were meant, and will read any later ones so too.
bool ReadsBack(const std::string& rows, bool weighted) {
  bool plain = false;
  ReadOptions options;
  options.weighted = weighted;
  options.threads = 1;
  options.note = [&](std::string_view note) {
    plain = plain || note.starts_with("-: read as tab-separated, no header");
  };
  PrefixedSource source(rows);
  RowWriter again(weighted);
  ReadCall call(options, again);
  const Status status = Guard([&] { ReadStream(source, {"-", "", ""}, call); });
  return status.ok() && plain && again.rows() == rows;
}

class BufferedWriter final : public RowWriter {
 public:
  BufferedWriter(bool weighted, LoneVertices lone,
                 const std::function<Status(std::string_view)>& write)
      : RowWriter(weighted), lone_(lone), write_(write) {}

  Status AddVertex(const Key& key) override {
    return lone_ == LoneVertices::kAsLoops ? AddEdge(key, key, Length()) : Status();
  }
  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    Check(RowWriter::AddEdge(source, target, weight));
    return rows().size() > 2 * LineReader::kSampleBytes ? Flush() : Status();
  }

  Status Flush() {
    if (rows().empty()) return {};
    if (!std::exchange(started_, true) && !ReadsBack(rows(), weighted()))
      rows().insert(0, fmt::format("{}\n", kExportMark));
    Status status = write_(rows());
    rows().clear();
    return status;
  }

 private:
  LoneVertices lone_;
  const std::function<Status(std::string_view)>& write_;
  bool started_ = false;
};

}  // namespace

void AppendKey(std::string& out, const Key& key) {
  if (key.is_integer()) {
    const fmt::format_int digits(key.integer());
    out.append(digits.data(), digits.size());
  } else if (std::ranges::any_of(key.text(), NeedsQuotes)) {
    AppendQuoted(out, key.text());
  } else {
    out += key.text();
  }
}

Status WriteEdges(const EdgeSource& edges, bool weighted,
                  const std::function<Status(std::string_view)>& write) {
  return WriteEdges(edges, weighted, LoneVertices::kLeftOut, write);
}

Status WriteEdges(const EdgeSource& edges, bool weighted, LoneVertices lone,
                  const std::function<Status(std::string_view)>& write) {
  return Guard([&] {
    BufferedWriter writer(weighted, lone, write);
    Check(edges(writer));
    Check(writer.Flush());
  });
}

}  // namespace rockhop
