// Options and reports by name, for the fronts whose users give and get them as text.

#ifndef ROCKHOP_ENGINE_BASE_SETTINGS_H_
#define ROCKHOP_ENGINE_BASE_SETTINGS_H_

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "rockhop/feed.h"
#include "rockhop/options.h"
#include "rockhop/reader.h"
#include "rockhop/reports.h"

namespace rockhop {

// The names are those that rockhop/c.h lists.
struct Settings {
  // Throws Code::kInvalidArgument for an unknown name or a bad value.
  void Set(std::string_view name, std::string_view value);

  LoadOptions ForLoad() const;
  ReadOptions ForRead() const;
  RebuildOptions ForRebuild(ProgressCallback progress) const;
  // For an index of this kind.
  ReadOptions ForChanges(const IndexOptions& kind) const;
  FeedOptions ForFeed() const { return {.position = position, .batch = batch, .write = write}; }

  Options open;
  IndexOptions index;
  bool landmarks_given = false;
  std::optional<uint64_t> position;
  uint64_t batch = 0;
  bool overwrite = false;
  bool check_disk = true;
  ReadOptions read;
  std::optional<Length> max;
  std::optional<uint64_t> limit;
  Conditions conditions;
  std::optional<std::chrono::milliseconds> timeout;
  WriteOptions write;
};

using Figures = std::map<std::string, uint64_t, std::less<>>;

Figures FiguresOf(const Stats& stats);
Figures FiguresOf(const Counters& counters, const Recovery& recovery);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_SETTINGS_H_
