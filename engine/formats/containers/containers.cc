#include "engine/formats/containers/containers.h"

#include <algorithm>
#include <optional>

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "engine/formats/containers/archive.h"
#include "engine/formats/containers/unsupported.h"

namespace rockhop {
namespace {

using namespace std::string_view_literals;

constexpr size_t kHeadBytes = 512;
constexpr int kMaxLayers = 6;

struct Signature {
  std::string_view start;
  const char* name;
};

// UTF-32 first: its little-endian mark starts like UTF-16's.
constexpr Signature kMarks[] = {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                {"\xFF\xFE", "UTF-16LE"},
                                {"\xFE\xFF", "UTF-16BE"}};

std::string BaseName(std::string_view path) {
  return Lowercase(path.substr(path.find_last_of('/') + 1));
}

// Without a mark, UTF-16 shows by the zero halves of its ASCII characters.
const char* WideEncoding(std::string_view head) {
  for (const Signature& mark : kMarks) {
    if (head.starts_with(mark.start)) return mark.name;
  }
  size_t zeros[2] = {};
  for (size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1 : 0;
  if (zeros[1] * 6 > head.size() && zeros[0] * 8 < zeros[1]) return "UTF-16LE";
  if (zeros[0] * 6 > head.size() && zeros[1] * 8 < zeros[0]) return "UTF-16BE";
  return nullptr;
}

InputName Inside(InputName name, std::string_view wrapping) {
  name.wrappings += fmt::format("{}, ", wrapping);
  return name;
}

class Unwrapper {
 public:
  Unwrapper(bool interactive, const std::function<void(ByteSource&, const InputName&)>& read)
      : interactive_(interactive), read_(read) {}

  void Run(ByteSource& raw, const InputName& name, int layer) {
    if (layer > kMaxLayers)
      Fail(Code::kInvalidArgument, "{}: archives are nested too deeply", name.shown);
    const std::string head = ReadHead(raw);
    PrefixedSource source(head, &raw);
    RefuseBySignature(head, name);
    if (head.starts_with("\x1F\x8B"))
      return Run(*Gunzip(source, name.shown), Inside(name, "gzip"), layer + 1);
    if (head.starts_with("BZh") && head.size() > 9 &&
        (head.substr(4, 6) == "1AY&SY" || head[4] == '\x17')) {
      return Decompress(source, Archive::Kind::kBzip2, Inside(name, "bzip2"), layer);
    }
    if (head.starts_with("\xFD"
                         "7zXZ"))
      return Decompress(source, Archive::Kind::kXz, Inside(name, "xz"), layer);
    if (head.starts_with("\x28\xB5\x2F\xFD") || head.starts_with("\x50\x2A\x4D\x18")) {
      return Decompress(source, Archive::Kind::kZstd, Inside(name, "zstd"), layer);
    }
    if (head.starts_with("PK\x03\x04"))
      return Unpack(source, Archive::Kind::kZip, Inside(name, "zip"), layer);
    if (head.size() == kHeadBytes && head.compare(257, 5, "ustar") == 0 && head[99] == 0) {
      return Unpack(source, Archive::Kind::kTar, Inside(name, "tar"), layer);
    }
    const char* encoding = WideEncoding(head);
    if (encoding != nullptr) {
      read_(*Recode(source, encoding, name.shown), Inside(name, encoding));
    } else {
      read_(source, name);
    }
  }

 private:
  std::string ReadHead(ByteSource& source) const {
    std::string head(kHeadBytes, '\0');
    size_t size = 0;
    while (size < kHeadBytes) {
      const bool has_line =
          std::string_view(head.data(), size).find_first_of("\r\n") != std::string_view::npos;
      if (interactive_ && has_line && !source.Ready()) break;
      const size_t count = source.Read(std::span(head).subspan(size));
      if (count == 0) break;
      size += count;
    }
    head.resize(size);
    return head;
  }

  void Decompress(ByteSource& source, Archive::Kind kind, const InputName& name, int layer) {
    Archive archive(source, kind, name.shown);
    if (archive.NextMember()) Run(archive, name, layer + 1);
  }

  void Unpack(ByteSource& source, Archive::Kind kind, const InputName& name, int layer) {
    Archive archive(source, kind, name.shown);
    std::optional<std::string> graph;
    while (const std::optional<std::string> member = archive.NextMember()) {
      RefuseByMember(*member, name);
      if (IsSideFile(*member)) continue;
      const InputName inner{fmt::format("{}({})", name.shown, *member),
                            InputName::OfPath(*member).file, name.wrappings};
      if (!inner.file.ends_with(".v")) {
        if (graph) {
          Fail(Code::kInvalidArgument,
               "{} holds several files that could be the graph, such as {} and {}; unpack it and "
               "name the ones to read",
               name.shown, *graph, *member);
        }
        graph = member;
      }
      Run(archive, inner, layer + 1);
    }
    // A checksum around the archive comes after its end.
    for (char rest[4096]; source.Read(rest) > 0;) {
    }
    if (!graph) Fail(Code::kInvalidArgument, "{} holds no graph file", name.shown);
  }

  bool interactive_;
  const std::function<void(ByteSource&, const InputName&)>& read_;
};

}  // namespace

InputName InputName::OfPath(const std::string& path) {
  std::string file = BaseName(path);
  for (const std::string_view suffix : {".gz", ".bz2", ".xz", ".zst", ".zstd"}) {
    if (file.ends_with(suffix)) file.resize(file.size() - suffix.size());
  }
  return {path == "-" ? "stdin" : path, file, ""};
}

bool IsSideFile(std::string_view path) {
  const std::string file = BaseName(path);
  constexpr std::string_view kStarts[] = {".",       "_",     "readme", "license", "licence",
                                          "copying", "meta.", "ent.",   "rel."};
  constexpr std::string_view kEnds[] = {".md",     ".html",       ".pdf", ".png",
                                        ".bib",    ".properties", ".crc", ".md5",
                                        ".sha256", ".offsets",    ".obl", ".md5sums"};
  return std::ranges::any_of(kStarts, [&](auto start) { return file.starts_with(start); }) ||
         std::ranges::any_of(kEnds, [&](auto end) { return file.ends_with(end); });
}

void Unwrap(ByteSource& source, const InputName& name, bool interactive,
            const std::function<void(ByteSource&, const InputName&)>& read) {
  Unwrapper(interactive, read).Run(source, name, 0);
}

}  // namespace rockhop
