// The command line, parsed.

#ifndef ROCKHOP_ENGINE_FRONTS_CLI_ARGUMENTS_H_
#define ROCKHOP_ENGINE_FRONTS_CLI_ARGUMENTS_H_

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "rockhop/generate.h"
#include "rockhop/options.h"
#include "rockhop/reader.h"

namespace rockhop::cli {

inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;

struct Arguments {
  std::string command;
  std::string index;
  std::vector<std::string> operands;  // Keys, a weight, files or a destination.
  Options options;
  IndexOptions index_options;
  bool landmarks_given = false;
  ReadOptions read;
  GenerateOptions generate;
  std::optional<std::string> rows_file;     // --pairs, --to or --edges.
  std::optional<std::string> sources_file;  // --from.
  std::optional<std::string> vertex;
  std::optional<std::string> vertices_file;
  std::optional<Length> max;
  std::optional<uint64_t> limit;
  std::optional<uint64_t> nearest;
  std::optional<uint64_t> k_paths;
  Conditions conditions;  // Without what these files hold.
  std::vector<std::string> avoid_files;
  std::vector<std::string> avoid_edges_files;
  std::optional<uint64_t> position;
  std::optional<std::string> metrics_file;
  uint64_t batch = 0;
  bool all_paths = false;
  bool count_paths = false;
  bool dot = false;
  bool lone_vertices = false;
  bool overwrite = false;
  bool no_disk_check = false;
  bool ack = false;
  bool sync = true;
  bool json = false;
  bool prometheus = false;
  bool drop_lone_vertices = false;
  bool incoming = false;
  bool timing = false;
};

// The arguments, or the exit status after printing help or a usage error.
std::variant<Arguments, int> ParseArguments(int argc, const char* const* argv);

}  // namespace rockhop::cli

#endif  // ROCKHOP_ENGINE_FRONTS_CLI_ARGUMENTS_H_
