#include "rockhop/reader.h"

#include <algorithm>
#include <filesystem>

#include "engine/base/text.h"
#include "engine/formats/detect.h"
#include "engine/formats/stream.h"

namespace rockhop {
namespace {

namespace fs = std::filesystem;

void AddParts(const fs::path& folder, std::vector<std::string>& files) {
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

// Finds every file first, so that a mistyped name fails before a long read.
std::vector<std::string> ListFiles(const std::vector<std::string>& paths,
                                   const ReadOptions& options) {
  std::vector<std::string> files;
  for (const std::string& path : paths) {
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

}  // namespace

Status ReadEdges(const std::vector<std::string>& paths, const ReadOptions& options,
                 EdgeSink& sink) {
  return Guard([&] {
    ReadOptions settings = options;
    settings.format = Lowercase(options.format);
    if (!settings.format.empty()) FormatNamed(settings.format);
    const std::vector<std::string> files = ListFiles(paths, settings);
    const uint64_t total = options.progress ? TotalSize(files) : 0;
    uint64_t done = 0;
    Notes notes(settings);
    for (const std::string& file : files) {
      const uint64_t start = done;
      const auto size = static_cast<double>(TotalSize({file}));
      const auto report = [&](size_t bytes) {
        done += bytes;
        if (size > 0) sink.SetShareRead(std::min(static_cast<double>(done - start) / size, 1.0));
        if (options.progress && !options.progress({"reading edges", done, total})) {
          Fail(Code::kCancelled, "interrupted while reading edges");
        }
      };
      sink.SetShareRead(0);
      ReadStream(*OpenFile(file, report), InputName::OfPath(file), settings, notes, sink);
    }
  });
}

}  // namespace rockhop
