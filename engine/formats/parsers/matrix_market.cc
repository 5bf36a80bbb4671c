#include <array>

#include "engine/base/text.h"
#include "engine/formats/parsers/numbered.h"

namespace rockhop {
namespace {

using Size = std::array<std::string, 3>;  // Rows, columns, entries.

std::optional<Size> ThreeCounts(std::string_view line) {
  Size size;
  for (std::string& count : size) {
    count = TakeWord(line);
    if (count.empty() || !std::all_of(count.begin(), count.end(), IsDigit)) return std::nullopt;
  }
  return Trim(line).empty() ? std::optional(size) : std::nullopt;
}

class MatrixReader {
 public:
  MatrixReader(LineReader& lines, Emitter& out) : out_(out), lines_(lines) {}

  void Run() {
    bool sized = false;
    for (std::string_view line; lines_.Next(line);) {
      line = Trim(line);
      if (line.empty()) continue;
      if (IsComment(line)) {
        if (!sized) ReadComment(line);
      } else if (std::exchange(sized, true) || !ReadSize(line)) {
        ReadEntry(line);
      }
    }
    if (!sized && !commented_size_)
      out_.place().Refuse("the file is truncated: it has no size line");
    if (!sized) Declare(*commented_size_);
    const bool two_sides = out_.declared().bipartite || !out_.options().prefix.empty();
    for (uint64_t v = 1; two_sides && v <= columns_; ++v) out_.Vertex(v, kTarget);
  }

 private:
  void ReadComment(std::string_view line) {
    const std::string lower = Lowercase(line);
    const auto says = [&](const char* word) { return lower.find(word) != std::string::npos; };
    if (!says("matrixmarket")) {
      commented_size_ = ThreeCounts(line.substr(1));
      return;
    }
    if (says("array"))
      out_.place().Refuse(
          "a dense Matrix Market array is not supported; save it in coordinate form");
    if (says("complex") && out_.options().weighted)
      out_.place().Refuse("complex values cannot be weights");
    out_.declared().two_way = says("symmetric") || says("hermitian");
    valued_ = says("real") || says("integer") || says("double");
  }

  // Returns false if the line is an entry. Network Repository puts the size in a comment, or
  // leaves it out.
  bool ReadSize(std::string_view line) {
    const std::optional<Size> size = ThreeCounts(line);
    const bool is_size = size && (!commented_size_ || (*size)[0] == (*commented_size_)[0]) &&
                         (!commented_size_ || (*size)[1] == (*commented_size_)[1]);
    if (is_size || commented_size_) Declare(is_size ? *size : *commented_size_);
    out_.declared().one_way = !out_.declared().two_way && !out_.declared().bipartite;
    out_.Announce(
        fmt::format("Matrix Market, {}", out_.declared().two_way ? "symmetric" : "general"));
    return is_size;
  }

  void Declare(const Size& size) {
    Declared& declared = out_.declared();
    declared.vertices = out_.ToVertexCount(size[0]);
    columns_ = out_.ToVertexCount(size[1]);
    declared.entries = out_.ToCount(size[2], "the number of entries");
    declared.bipartite = columns_ != declared.vertices;
  }

  void ReadEntry(std::string_view line) {
    const Declared& declared = out_.declared();
    if (out_.entries() == declared.entries) {
      out_.place().Refuse("the file has more than the {} entries that it declares",
                          *declared.entries);
    }
    const uint64_t row = out_.ToNumber(TakeWord(line));
    const uint64_t column = declared.bipartite ? out_.ToCount(TakeWord(line), "a column")
                                               : out_.ToNumber(TakeWord(line));
    if (declared.bipartite && (column == 0 || column > columns_)) {
      out_.place().Refuse("column {} is outside the declared 1 to {}", column, columns_);
    }
    const std::string_view value = TakeWord(line);
    out_.Edge(row, column, valued_ || !value.empty() ? out_.ToWeight(value) : Length::Units(1));
  }

  Emitter& out_;
  LineReader& lines_;
  std::optional<Size> commented_size_;
  uint64_t columns_ = 0;
  bool valued_ = false;
};

}  // namespace

void ReadMatrixMarket(LineReader& lines, Emitter& out) { MatrixReader(lines, out).Run(); }

}  // namespace rockhop
