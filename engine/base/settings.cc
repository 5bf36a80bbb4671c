#include "engine/base/settings.h"

#include <algorithm>
#include <cctype>

#include "engine/base/error.h"
#include "engine/base/text.h"

namespace rockhop {
namespace {

// An option's text, read as one type or another.
struct Value {
  [[noreturn]] void Refuse(const char* expected) const {
    Fail(Code::kInvalidArgument, "{} must be {}, not {}", name, expected, Excerpt(text));
  }

  bool Switch() const {
    const std::string word = Lowercase(text);
    if (word != "0" && word != "1" && word != "false" && word != "true") Refuse("0 or 1");
    return word == "1" || word == "true";
  }

  uint64_t Count(uint64_t most = INT32_MAX) const {
    const std::optional<uint64_t> count = ParseUnsigned(text);
    if (!count || *count > most) Refuse("a whole number in range");
    return *count;
  }

  Selection Select() const {
    if (text != "degree" && text != "coverage" && text != "auto")
      Refuse("degree, coverage or auto");
    return text == "degree"     ? Selection::kDegree
           : text == "coverage" ? Selection::kCoverage
                                : Selection::kAuto;
  }

  CoreUse Core() const {
    if (text == "auto") return CoreUse::kAuto;
    if (text != "on" && text != "off") Refuse("on, off or auto");
    return text == "on" ? CoreUse::kOn : CoreUse::kOff;
  }

  // Items between commas. One that holds a comma is in double quotes, as in CSV.
  std::vector<std::string> List() const {
    std::vector<std::string> items(1);
    bool quoted = false;
    for (size_t i = 0; i < text.size(); ++i) {
      if (quoted && text.substr(i).starts_with("\"\"")) {
        items.back() += text[i++];
      } else if (text[i] == '"' && (quoted || items.back().empty())) {
        quoted = !quoted;
      } else if (text[i] == ',' && !quoted) {
        items.emplace_back();
      } else {
        items.back() += text[i];
      }
    }
    if (quoted) Refuse("a list whose quotes are closed");
    return items;
  }

  std::vector<std::string> Prefixes() const {
    std::vector<std::string> items = List();
    if (items.size() != 2 && text != "auto") Refuse("A,B or auto");
    return items;
  }

  RowCondition Where() const {
    const size_t equals = text.find('=');
    if (equals == 0 || equals == std::string_view::npos) Refuse("COLUMN=VALUE[,VALUE...]");
    return {std::string(text.substr(0, equals)), Value{name, text.substr(equals + 1)}.List()};
  }

  std::string Marks() const {
    if (text == "none") return "";
    const auto is_mark = [](char c) { return std::ispunct(static_cast<uint8_t>(c)) != 0; };
    if (text.empty() || !std::ranges::all_of(text, is_mark)) Refuse("none, or marks such as #%");
    return std::string(text);
  }

  std::vector<std::string> ListOrNone() const {
    return text == "none" ? std::vector<std::string>() : List();
  }

  Quotes QuoteStyle() const {
    if (text == "double") return Quotes::kDouble;
    if (text == "single") return Quotes::kSingle;
    if (text != "backslash") Refuse("double, single or backslash");
    return Quotes::kBackslash;
  }

  char DecimalMark() const {
    if (text != "comma" && text != "point") Refuse("comma or point");
    return text == "comma" ? ',' : '.';
  }

  std::string_view name;
  std::string_view text;
};

}  // namespace

void Settings::Set(std::string_view name, std::string_view value) {
  const Value v{name, value};
  const std::map<std::string_view, std::function<void()>> setters = {
      {"memory", [&] { open.memory = Check(ParseSize(value)); }},
      {"threads", [&] { open.threads = static_cast<int>(v.Count()); }},
      {"temp_dir", [&] { open.temp_dir = value; }},
      {"read_only", [&] { open.read_only = v.Switch(); }},
      {"warm", [&] { open.warm = v.Switch(); }},
      {"max_replay_ms", [&] { open.max_replay = std::chrono::milliseconds(v.Count()); }},
      {"landmark_upkeep", [&] { open.landmark_upkeep = v.Switch(); }},
      {"query_during_commits", [&] { open.query_during_commits = v.Switch(); }},
      {"background_upkeep", [&] { open.background_upkeep = v.Switch(); }},
      {"drop_lone_vertices", [&] { open.drop_lone_vertices = v.Switch(); }},
      {"follow_replacement", [&] { open.follow_replacement = v.Switch(); }},
      {"directed", [&] { index.directed = v.Switch(); }},
      {"weighted", [&] { index.weighted = v.Switch(); }},
      {"position", [&] { position = v.Count(UINT64_MAX); }},
      {"batch", [&] { batch = v.Count(UINT64_MAX); }},
      {"overwrite", [&] { overwrite = v.Switch(); }},
      {"check_disk", [&] { check_disk = v.Switch(); }},
      {"landmarks", [&] { index.landmarks.count = static_cast<int>(v.Count()); }},
      {"select", [&] { index.landmarks.selection = v.Select(); }},
      {"core", [&] { index.landmarks.core = v.Core(); }},
      {"format", [&] { read.format = value; }},
      {"columns", [&] { read.columns = v.List(); }},
      {"header", [&] { read.header = v.Switch(); }},
      {"decimal", [&] { read.decimal_mark = v.DecimalMark(); }},
      {"prefix", [&] { read.prefix = v.Prefixes(); }},
      {"where", [&] { read.where.push_back(v.Where()); }},
      {"comments", [&] { read.comments = v.Marks(); }},
      {"missing", [&] { read.missing = v.ListOrNone(); }},
      {"quotes", [&] { read.quotes = v.QuoteStyle(); }},
      {"direction_columns", [&] { read.direction_columns = v.Switch(); }},
      {"max", [&] { max = Check(Length::Parse(value)); }},
      {"max_degree", [&] { conditions.max_degree = v.Count(UINT64_MAX); }},
      {"limit", [&] { limit = v.Count(UINT64_MAX); }},
      {"timeout_ms", [&] { timeout = std::chrono::milliseconds(v.Count()); }},
      {"sync", [&] { write.sync = v.Switch(); }}};
  const auto setter = setters.find(name);
  if (setter == setters.end()) Fail(Code::kInvalidArgument, "there is no option {}", Excerpt(name));
  setter->second();
  landmarks_given = landmarks_given || name == "landmarks" || name == "select" || name == "core";
}

LoadOptions Settings::ForLoad() const {
  return {Resources(open), index, position.value_or(0), {}, overwrite, check_disk};
}

ReadOptions Settings::ForRead() const {
  ReadOptions options = read;
  options.directed = index.directed;
  options.weighted = index.weighted;
  options.threads = open.threads;
  options.memory = open.memory;
  options.note = open.note;
  return options;
}

ReadOptions Settings::ForChanges(const IndexOptions& kind) const {
  ReadOptions options = ForRead();
  options.rows = Rows::kChanges;
  options.directed = kind.directed;
  options.weighted = kind.weighted;
  return options;
}

RebuildOptions Settings::ForRebuild(ProgressCallback progress) const {
  return {landmarks_given ? std::optional(index.landmarks) : std::nullopt, std::move(progress),
          open.drop_lone_vertices};
}

Figures FiguresOf(const Stats& stats) {
  return {{"vertices", stats.vertices},           {"edges", stats.edges},
          {"directed", stats.directed},           {"weighted", stats.weighted},
          {"landmarks", stats.landmarks.size()},  {"label_entries", stats.label_entries},
          {"label_bytes", stats.label_bytes},     {"disk_bytes", stats.disk_bytes},
          {"position", stats.position},           {"format_version", stats.format_version},
          {"core_vertices", stats.core_vertices}, {"core_edges", stats.core_edges},
          {"replaced", stats.replaced},           {"shortcuts", stats.shortcuts}};
}

Figures FiguresOf(const Counters& counters, const Recovery& recovery) {
  return {{"cache_hits", counters.cache_hits},
          {"pages_read", counters.pages_read},
          {"pages_spilled", counters.pages_spilled},
          {"vertices_expanded", counters.vertices_expanded},
          {"vertices_affected", counters.vertices_affected},
          {"commits", counters.commits},
          {"log_bytes", counters.log_bytes},
          {"log_syncs", counters.log_syncs},
          {"checkpoints", counters.checkpoints},
          {"checkpoint_bytes", counters.checkpoint_bytes},
          {"relabellings", counters.relabellings},
          {"commits_replayed", recovery.commits_replayed},
          {"changes_replayed", recovery.changes_replayed},
          {"torn_bytes", recovery.torn_bytes}};
}

}  // namespace rockhop
