#include "engine/fronts/cli/arguments.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "engine/fronts/cli/option_groups.h"
#include "rockhop/db.h"

namespace rockhop::cli {
namespace {

constexpr const char* kExamples = R"(Examples:
  rockhop load social edges.txt.gz
  rockhop distance social 1 42
  rockhop insert social 1 42
  rockhop distance social --pairs pairs.tsv

A key that starts with - can follow --. Exit status: 0 success, 1 failure, 2 wrong usage.)";

class Parser {
 public:
  Parser() {
    app_.set_version_flag("--version", fmt::format("rockhop {}", Version()));
    app_.footer(kExamples);
    app_.require_subcommand(0, 1);
    AddBuilding();
    AddDistance();
    AddRoutes();
    AddNeighbourhoods();
    AddChanges();
    AddOperations();
  }

  std::variant<Arguments, int> Parse(int argc, const char* const* argv) {
    try {
      ParseWords(argc, argv);
      return args_;
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      const auto chosen = app_.get_subcommands();
      fmt::print(stderr, "rockhop: {}\nSee 'rockhop {}--help'.\n", error.what(),
                 chosen.empty() ? "" : chosen[0]->get_name() + " ");
      return kExitUsage;
    }
  }

 private:
  // Operands are collected here, not by CLI11, which would split a key such as "[a,b]" and lose
  // an empty one.
  void ParseWords(int argc, const char* const* argv) {
    const auto* const end = std::find(argv, argv + argc, std::string_view("--"));
    app_.parse(static_cast<int>(end - argv), argv);
    if (app_.get_subcommands().empty()) throw CLI::RequiredError("A command");
    CLI::App& command = *app_.get_subcommands()[0];
    args_.command = command.get_name();
    std::vector<std::string>& operands = args_.operands = command.remaining();
    for (const std::string& word : operands) {
      const bool option =
          word.size() > 1 && word[0] == '-' && std::isdigit(static_cast<uint8_t>(word[1])) == 0;
      if (option)
        throw CLI::ValidationError(fmt::format("{} has no option {}", args_.command, word));
    }
    if (end != argv + argc) operands.insert(operands.end(), end + 1, argv + argc);
    if (args_.command != "generate" && !operands.empty()) {
      args_.index = operands[0];
      operands.erase(operands.begin());
    }
    const auto [least, most] = OperandRange();
    if ((args_.command != "generate" && args_.index.empty()) || operands.size() < least ||
        operands.size() > most) {
      throw CLI::ValidationError(
          fmt::format("usage: rockhop {} {}", args_.command, usages_[args_.command]));
    }
  }

  std::pair<size_t, size_t> OperandRange() const {
    const std::string& name = args_.command;
    if (name == "load") return {1, SIZE_MAX};
    if (args_.sources_file && name == "within") return {1, 1};
    if (args_.sources_file) return {0, 0};
    if (name == "apply" || name == "backup" || name == "neighbours" || name == "degree" ||
        name == "cycle" || args_.read.rows == Rows::kKeys)
      return {1, 1};
    if (args_.rows_file || args_.vertex) return {0, 0};
    if (name == "distance" || name == "path" || name == "within" || name == "remove") return {2, 2};
    if (name == "set") return {3, 3};
    return name == "insert" ? std::pair<size_t, size_t>(2, 3) : std::pair<size_t, size_t>(0, 0);
  }

  CLI::App& Command(const char* name, const char* usage, const char* description) {
    CLI::App& command = *app_.add_subcommand(name, description);
    usages_[name] = usage;
    command.allow_extras();
    command.footer(fmt::format("Operands: rockhop {} {}", name, usage));
    Value(command, "--memory", "SIZE",
          "Memory budget, such as 64M (the least) or 2G. Default: a quarter of what the process "
          "may use",
          [this](const std::string& text) {
            args_.options.memory = Valid("--memory", ParseSize(text));
            if (args_.options.memory < uint64_t{64} << 20)
              throw CLI::ValidationError("--memory", "the least is 64M");
          });
    command
        .add_option("--threads", args_.options.threads,
                    "Default: the cores that the process may use")
        ->check(CLI::Range(1, 1024));
    command
        .add_option("--temp-dir", args_.options.temp_dir,
                    "Where work that exceeds the budget spills")
        ->type_name("DIR");
    command.add_flag("--timing", args_.timing, "End standard error with the times taken, as JSON");
    return command;
  }

  CLI::Option* RowsFile(CLI::App& command, const char* name, Rows rows, const char* description) {
    return Value(command, name, "FILE", description, [this, rows](const std::string& file) {
      args_.rows_file = file;
      args_.read.rows = rows;
    });
  }

  void AddWarm(CLI::App& command) {
    command.add_flag("--warm", args_.options.warm, "Fill the cache while opening");
  }

  void AddBuilding() {
    CLI::App& load =
        Command("load", "INDEX FILE...",
                "Build a new index from files, folders of parts, or - for standard input");
    AddKind(load, args_);
    AddReading(load, args_);
    Value(load, "--vertices", "FILE", "Keys that may have no edge",
          [this](const std::string& file) { args_.vertices_file = file; });
    AddKind(Command("create", "INDEX", "Make an empty index"), args_);
    Command("destroy", "INDEX", "Remove an index that is not open, and nothing but an index");
  }

  void AddDistance() {
    CLI::App& distance =
        Command("distance",
                "INDEX U V | INDEX --pairs FILE | INDEX U --to FILE | INDEX --from FILE --to FILE",
                "Print exact distances: a number, inf, unknown or >D");
    CLI::Option* pairs = RowsFile(distance, "--pairs", Rows::kPairs,
                                  "Answer each row of this file, or of - for standard input");
    CLI::Option* to =
        RowsFile(distance, "--to", Rows::kKeys, "Answer from U to each key in this file")
            ->excludes(pairs);
    CLI::Option* from =
        Value(distance, "--from", "FILE", "Answer from each key in this file, in place of U",
              [this](const std::string& file) { args_.sources_file = file; })
            ->needs(to);
    Count(distance, "--nearest", "K", "Only the K nearest that can be reached, nearest first",
          args_.nearest)
        ->needs(to)
        ->excludes(from);
    AddMax(distance, args_);
    AddConditions(distance, args_);
    AddReading(distance, args_);
    AddWarm(distance);
    AddMetricsFile(distance);
    distance.add_flag("--follow-replacement", args_.options.follow_replacement,
                      "Move to the index that takes this one's path, as by load --overwrite");
  }

  void AddRoutes() {
    CLI::App& path = Command("path", "INDEX U V", "Print one shortest path, a key a line");
    CLI::Option* all = path.add_flag("--all", args_.all_paths,
                                     "Every shortest path, one a line, with tabs between its keys");
    CLI::Option* count = path.add_flag("--count", args_.count_paths, "Their number")->excludes(all);
    Count(path, "--limit", "N", "At most so many paths", args_.limit)->needs(all);
    Count(path, "--k", "K",
          "The K shortest paths that repeat no vertex, one a line: the length, and then the keys",
          args_.k_paths)
        ->excludes(all, count);
    CLI::App& cycle =
        Command("cycle", "INDEX V", "Print a shortest cycle from V back to V, a key a line");
    for (CLI::App* command : {&path, &cycle}) {
      command->add_flag("--dot", args_.dot, "As a picture, for Graphviz");
      AddMax(*command, args_);
      AddConditions(*command, args_);
    }
    count->excludes("--dot");
  }

  void AddNeighbourhoods() {
    CLI::App& within =
        Command("within", "INDEX U D | INDEX --from FILE D",
                "Print each vertex within the distance D of U, and its distance, nearest first");
    Value(within, "--from", "FILE",
          "From the nearest of the keys in this file, which is printed too",
          [this](const std::string& file) { args_.sources_file = file; });
    AddConditions(within, args_);
    AddReading(within, args_);
    Count(within, "--limit", "N", "At most so many", args_.limit);
    within.add_flag("--incoming", args_.incoming,
                    "In a directed graph, those from which U is within D");

    for (CLI::App* command :
         {Command("neighbours", "INDEX V",
                  "Print a vertex's neighbours, with weights if it has them")
              .alias("neighbors"),
          &Command("degree", "INDEX V", "Print the number of a vertex's edges")}) {
      command->add_flag("--incoming", args_.incoming,
                        "In a directed graph, the edges that end at V");
    }
  }

  void AddMetricsFile(CLI::App& command) {
    Value(command, "--metrics", "FILE", "Keep this file up to date, in Prometheus's text format",
          [this](const std::string& file) { args_.metrics_file = file; });
  }

  CLI::App* AddEdgesFile(CLI::App& command) {
    RowsFile(command, "--edges", Rows::kEdges,
             "The edges of this file, or of - for standard input");
    return &command;
  }

  void AddChanges() {
    CLI::App* insert =
        AddEdgesFile(Command("insert", "INDEX U V [W] | INDEX --edges FILE | INDEX --vertex V",
                             "Add edges, or a lone vertex"));
    CLI::App* remove =
        AddEdgesFile(Command("remove", "INDEX U V | INDEX --edges FILE | INDEX --vertex V",
                             "Remove edges, or a vertex with its edges"));
    CLI::App* set = AddEdgesFile(Command("set", "INDEX U V W | INDEX --edges FILE",
                                         "Give edges a weight, and add those that are absent"));
    CLI::App* apply = &Command("apply", "INDEX FILE",
                               "Commit the rows op,source,target[,weight] of a file, or of - for "
                               "standard input. op is insert, remove, set or remove-vertex");
    for (CLI::App* command : {insert, remove}) {
      Value(*command, "--vertex", "V", "This vertex", [this](const std::string& key) {
        args_.vertex = key;
      })->excludes("--edges");
    }
    for (CLI::App* command : {insert, remove, set, apply}) {
      Count(*command, "--position", "N",
            "Row i has the position N + i, and is skipped if the index has reached that",
            args_.position);
      AddMetricsFile(*command);
      command
          ->add_option("--batch", args_.batch,
                       "Rows per commit. Default: a file is one commit, and a pipe is committed as "
                       "it arrives")
          ->check(CLI::Range(int64_t{1}, INT64_MAX).description(""));
      command->add_flag("--ack", args_.ack,
                        "After each commit, print the number of rows committed so far");
      command->add_flag_callback(
          "--no-sync", [this] { args_.sync = false; },
          "Commits survive the death of the process, but not of the machine");
      command->add_flag_callback(
          "--no-upkeep", [this] { args_.options.landmark_upkeep = false; },
          "Start no rebuild, however the graph changes");
      Value(*command, "--max-replay", "SECONDS",
            "Checkpoint when recovery would take this long. Default: 2",
            [this](const std::string& text) {
              args_.options.max_replay = std::chrono::milliseconds(
                  Valid("--max-replay", Length::Parse(text)).micros() / 1000);
            });
      AddReading(*command, args_);
      AddWarm(*command);
    }
  }

  void AddOperations() {
    CLI::App& stats = Command("stats", "INDEX", "Describe an index");
    CLI::Option* json = stats.add_flag("--json", args_.json, "As one JSON object");
    stats
        .add_flag("--prometheus", args_.prometheus, "Only its metrics, in Prometheus's text format")
        ->excludes(json);
    Command("verify", "INDEX",
            "Check every checksum, and that the labels are exactly the minimal ones");
    Command("export", "INDEX", "Print each edge once, in a form that load reads back")
        .add_flag("--lone-vertices", args_.lone_vertices,
                  "Also each vertex that has no edge, as a loop");
    Command("backup", "INDEX DEST", "Make a consistent copy that opens as an index");
    CLI::App& rebuild =
        Command("rebuild", "INDEX",
                "Build the index afresh from its graph, atomically, and erase removed keys");
    AddLandmarks(rebuild, args_);
    rebuild.add_flag("--drop-lone-vertices", args_.drop_lone_vertices,
                     "Also remove each vertex that has no edge");
    Command("log", "INDEX", "List the commits in the log, and find damage");
    Command("repair", "INDEX",
            "Give up the commits from a damaged place in the log on, so that the index opens");
    CLI::App& generate =
        Command("generate", "--vertices N --edges M", "Print a random power-law graph of any size");
    const CLI::Validator count = CLI::Range(int64_t{0}, INT64_MAX).description("");
    generate.add_option("--vertices", args_.generate.vertices, "How many")
        ->required()
        ->check(count);
    generate.add_option("--edges", args_.generate.edges, "How many")->required()->check(count);
    generate.add_option("--skew", args_.generate.skew,
                        "1 for no hubs, 1.7 for weak ones, 2.5 for strong ones. Default: 2");
    generate.add_option("--seed", args_.generate.seed, "Default: 1");
  }

  CLI::App app_{"Rockhop: exact shortest-path distances on a changing graph, stored on disk.",
                "rockhop"};
  std::map<std::string, std::string> usages_;
  Arguments args_;
};

}  // namespace

std::variant<Arguments, int> ParseArguments(int argc, const char* const* argv) {
  return Parser().Parse(argc, argv);
}

}  // namespace rockhop::cli
