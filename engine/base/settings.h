// Options and reports by name, for the fronts whose users give and get them as text.

#ifndef ROCKHOP_ENGINE_BASE_SETTINGS_H_
#define ROCKHOP_ENGINE_BASE_SETTINGS_H_

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <string_view>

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
  std::optional<LandmarkOptions> ForRebuild() const {
    return landmarks_given ? std::optional(index.landmarks) : std::nullopt;
  }

  Options open;
  IndexOptions index;
  bool landmarks_given = false;
  uint64_t position = 0;
  bool overwrite = false;
  bool check_disk = true;
  ReadOptions read;
  std::optional<Length> max;
  std::optional<uint64_t> limit;
  std::optional<std::chrono::milliseconds> timeout;
  WriteOptions write;
};

using Figures = std::map<std::string, uint64_t, std::less<>>;

Figures FiguresOf(const Stats& stats);
Figures FiguresOf(const Counters& counters, const Recovery& recovery);

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_SETTINGS_H_
