#include "rockhop/reader.h"

#include <algorithm>
#include <filesystem>

#include "engine/formats/containers/unsupported.h"
#include "engine/formats/inference/dialect.h"
#include "engine/formats/parsers/webgraph.h"
#include "engine/formats/stream.h"
#include "engine/formats/tables/arrow_frame.h"

namespace rockhop {
namespace {

namespace fs = std::filesystem;

void AddParts(const fs::path& folder, std::vector<std::string>& files) {
  RefuseVersionedTable(folder);
  std::error_code error;
  std::vector<fs::path> entries(fs::directory_iterator(folder, error), {});
  if (error) Fail(Code::kIoError, "cannot read {}: {}", folder.string(), error.message());
  std::sort(entries.begin(), entries.end());
  for (const fs::path& entry : entries) {
    if (IsSideFile(entry.string())) continue;
    if (fs::is_directory(entry, error)) {
      AddParts(entry, files);
    } else {
      files.push_back(entry.string());
    }
  }
}

// WebGraph's own tools take NAME for NAME.graph.
std::string WithWebGraphSuffix(const std::string& path) {
  std::error_code error;
  if (path == "-" || fs::exists(path, error)) return path;
  return FindWebGraphProperties(path + ".graph") ? path + ".graph" : path;
}

// Finds every file first, so that a mistyped name fails before a long read.
std::vector<std::string> ListFiles(const std::vector<std::string>& paths,
                                   const ReadOptions& options) {
  std::vector<std::string> files;
  for (const std::string& given : paths) {
    const std::string path = WithWebGraphSuffix(given);
    std::error_code error;
    if (path != "-" && !fs::exists(path, error))
      Fail(Code::kNotFound, "cannot read {}: there is no such file", path);
    const size_t before = files.size();
    if (path != "-" && fs::is_directory(path, error)) {
      AddParts(path, files);
    } else {
      files.push_back(path);
    }
    if (files.size() == before)
      Fail(Code::kInvalidArgument, "the folder {} holds no graph file", path);
  }
  // Graphalytics keeps the vertices of x.e in x.v.
  for (size_t i = 0; options.rows == Rows::kEdges && options.format.empty() && i < files.size();
       ++i) {
    const std::string vertices = fs::path(files[i]).replace_extension(".v").string();
    std::error_code error;
    if (files[i].ends_with(".e") && fs::exists(vertices, error) &&
        std::count(files.begin(), files.end(), vertices) == 0) {
      files.push_back(vertices);
    }
  }
  return files;
}

uint64_t TotalSize(const std::vector<std::string>& files) {
  uint64_t total = 0;
  for (const std::string& file : files) {
    std::error_code error;
    total += fs::file_size(file == "-" ? "/dev/stdin" : file, error);
    if (error) return 0;
  }
  return total;
}

// Up to so many of its first bytes. Nothing for a pipe, which can be read only once.
std::string Peek(const std::string& file, size_t bytes) {
  std::error_code error;
  if (file == "-" || !fs::is_regular_file(file, error)) return "";
  std::string head(bytes, '\0');
  head.resize(OpenFile(file, [](size_t /*read*/) {})->Read(head));
  return head;
}

// A file that holds only a header may come after the parts that it is for.
std::optional<SharedHeader> FindLoneHeader(const std::vector<std::string>& files) {
  constexpr size_t kLongestHeader = 16 * kKiB;
  for (const std::string& file : files) {
    const uint64_t size = TotalSize({file});
    if (size == 0 || size > kLongestHeader) continue;
    const TextSample text{Peek(file, size), true};
    if (auto header = AsLoneHeader(text, InputName::OfPath(file))) return header;
  }
  return std::nullopt;
}

void ReadColumnar(const std::string& file, ReadCall& call) {
  ArrowArrayStream stream{};
  Check(call.options().open_table(file, &stream));
  ArrowFrame frame(stream, file);
  ReadFrame(frame, {file, "a table of columns", call.options().rows}, call);
}

}  // namespace

Status ReadEdges(const std::vector<std::string>& paths, const ReadOptions& options,
                 EdgeSink& sink) {
  return Guard([&] {
    const std::vector<std::string> files = ListFiles(paths, options);
    ReadCall call(options, sink, files.size());
    if (call.has_several_inputs()) call.header = FindLoneHeader(files);
    const uint64_t total = options.progress ? TotalSize(files) : 0;
    uint64_t done = 0;
    for (const std::string& file : files) {
      const uint64_t start = done;
      const uint64_t size = TotalSize({file});
      const auto report = [&](size_t bytes) {
        done += bytes;
        if (size > 0) {
          sink.SetShareRead(
              std::min(static_cast<double>(done - start) / static_cast<double>(size), 1.0));
        }
        if (options.progress && !options.progress({"reading edges", done, total})) {
          Fail(Code::kCancelled, "interrupted while reading edges");
        }
      };
      sink.SetShareRead(0);
      constexpr size_t kSignatureBytes = 8;
      if (options.open_table && IsColumnar(Peek(file, kSignatureBytes))) {
        ReadColumnar(file, call);
        report(size);
      } else if (const auto properties = FindWebGraphProperties(file)) {
        ReadWebGraph(*properties, *OpenFile(file, report), InputName::OfPath(file), call);
      } else {
        ReadStream(*OpenFile(file, report), InputName::OfPath(file), call);
      }
    }
    call.Finish();
  });
}

}  // namespace rockhop
