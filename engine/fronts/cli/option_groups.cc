#include "engine/fronts/cli/option_groups.h"

#include "engine/base/error.h"
#include "engine/base/settings.h"
#include "engine/base/text.h"

namespace rockhop::cli {
namespace {

// An option of the reader that is spelled as in the other fronts.
CLI::Option* Named(CLI::App& command, Arguments& args, const std::string& name, const char* type,
                   const char* description) {
  const std::string flag = "--" + name;
  return Value(command, flag.c_str(), type, description, [&args, name](const std::string& text) {
    Settings settings;
    settings.read = args.read;
    const Status status = Guard([&] { settings.Set(name, text); });
    if (!status.ok()) throw CLI::ValidationError("--" + status.message());
    args.read = settings.read;
  });
}

}  // namespace

CLI::Option* Value(CLI::App& command, const char* name, const char* type, const char* description,
                   const std::function<void(const std::string&)>& take) {
  return command.add_option_function<std::string>(name, take, description)->type_name(type);
}

CLI::Option* Count(CLI::App& command, const char* name, const char* type, const char* description,
                   std::optional<uint64_t>& count) {
  return Value(command, name, type, description, [name, &count](const std::string& text) {
    count = ParseUnsigned(text);
    if (!count) throw CLI::ValidationError(name, Excerpt(text) + " is not a whole number");
  });
}

void AddLandmarks(CLI::App& command, Arguments& args) {
  LandmarkOptions& landmarks = args.index_options.landmarks;
  const auto given = [&args](const std::string& /*text*/) { args.landmarks_given = true; };
  command.add_option("--landmarks", landmarks.count, "How many. Default: chosen for the graph")
      ->check(CLI::Range(1, 256))
      ->each(given);
  Value(command, "--select", "HOW", "How to choose them. Default: auto",
        [&landmarks](const std::string& how) {
          landmarks.selection = how == "degree"     ? Selection::kDegree
                                : how == "coverage" ? Selection::kCoverage
                                                    : Selection::kAuto;
        })
      ->check(CLI::IsMember({"degree", "coverage", "auto"}))
      ->each(given);
  Value(command, "--core", "WHEN", "Whether searches keep to the graph's core. Default: auto",
        [&landmarks](const std::string& when) {
          Settings settings;
          settings.Set("core", when);
          landmarks.core = settings.index.landmarks.core;
        })
      ->check(CLI::IsMember({"on", "off", "auto"}))
      ->each(given);
}

void AddKind(CLI::App& command, Arguments& args) {
  command.add_flag("--directed", args.index_options.directed, "Edges have a direction");
  command.add_flag("--weighted", args.index_options.weighted, "Edges have weights, from 0 to 10^9");
  command.add_flag("--overwrite", args.overwrite, "Replace the index that is there, atomically");
  command.add_flag("--no-disk-check", args.no_disk_check, "Start even if the disk seems too small");
  AddLandmarks(command, args);
}

void AddReading(CLI::App& command, Arguments& args) {
  ReadOptions& read = args.read;
  command.add_option("--format", read.format, "Instead of detecting it")
      ->type_name("NAME")
      ->check(CLI::IsMember(FormatNames(), CLI::ignore_case));
  Named(command, args, "columns", "A,B[,W]",
        "Source, target and weight, by name or by number from 1");
  CLI::Option* header = command.add_flag_callback(
      "--header", [&read] { read.header = true; }, "The first row names the columns");
  command
      .add_flag_callback(
          "--no-header", [&read] { read.header = false; }, "The first row is data")
      ->excludes(header);
  Named(command, args, "decimal", "MARK", "The decimal mark in weights")
      ->check(CLI::IsMember({"comma", "point"}));
  Named(command, args, "quotes", "STYLE", "How fields are quoted")
      ->check(CLI::IsMember({"double", "single", "backslash"}));
  CLI::Option* ways = command.add_flag_callback(
      "--direction-columns", [&read] { read.direction_columns = true; },
      "A column such as oneway says which ways a row goes");
  command
      .add_flag_callback(
          "--no-direction-columns", [&read] { read.direction_columns = false; },
          "Each row goes from its source to its target, whatever its other columns say")
      ->excludes(ways);
  Named(command, args, "prefix", "A,B",
        "Put A before each source key and B before each target key, to keep two id spaces "
        "apart. A lone comma says that they are one, and auto takes those that the table names");
  Named(command, args, "where", "COLUMN=VALUE[,VALUE...]", "Only those rows. It may be repeated")
      ->trigger_on_parse();
  Named(command, args, "comments", "MARKS", "What starts a comment, or none. Default: #%");
  Named(command, args, "missing", "KEY[,KEY...]",
        "The keys that stand for a missing value, or none");
}

void AddMax(CLI::App& command, Arguments& args) {
  Value(command, "--max", "D", "Stop searching beyond this distance",
        [&args](const std::string& text) { args.max = Valid("--max", Length::Parse(text)); });
}

void AddConditions(CLI::App& command, Arguments& args) {
  Value(command, "--avoid", "KEY", "Answer as if this vertex were not there. It may be repeated",
        [&args](const std::string& key) { args.conditions.avoid.emplace_back(key); })
      ->trigger_on_parse();
  Value(command, "--avoid-file", "FILE", "The same for each key in this file",
        [&args](const std::string& file) { args.avoid_files.push_back(file); })
      ->trigger_on_parse();
  Value(command, "--avoid-edges", "FILE", "The same for each edge in this file",
        [&args](const std::string& file) { args.avoid_edges_files.push_back(file); })
      ->trigger_on_parse();
  Count(command, "--max-degree", "N", "The same for each vertex that has more than N edges",
        args.conditions.max_degree);
}

}  // namespace rockhop::cli
