#include "engine/fronts/sqlite/definition.h"

#include <fmt/format.h>

#include <map>

#include "engine/base/error.h"
#include "engine/base/text.h"
#include "engine/fronts/sqlite/sql_text.h"

namespace rockhop::sqlite {

Definition::Definition(std::span<const char* const> arguments)
    : schema(arguments[1]), name(arguments[2]) {
  const std::map<std::string, std::string*> names = {{"edges", &edges},
                                                     {"source", &source},
                                                     {"target", &target},
                                                     {"weight", &weight},
                                                     {"where", &condition}};
  for (const std::string_view argument : arguments.subspan(3)) {
    const size_t equals = argument.find('=');
    const std::string key = Lowercase(Unquote(argument.substr(0, equals)));
    const bool setting = key == "directed" || key == "memory" || key == "threads" ||
                         key == "landmarks" || key == "select" || key == "core";
    if (equals == std::string_view::npos || (!setting && !names.contains(key))) {
      Fail(Code::kInvalidArgument,
           "{} is not one of edges=, source=, target=, weight=, where=, directed=, memory=, "
           "threads=, "
           "landmarks=, select= and core=",
           Excerpt(argument));
    }
    const std::string_view text = argument.substr(equals + 1);
    const std::string value = key == "where" ? UnquoteCondition(text) : Unquote(text);
    if (key == "where" && value.empty()) Fail(Code::kInvalidArgument, "where= needs a condition");
    if (setting) {
      settings.Set(key, value);
    } else {
      *names.at(key) = value;
    }
  }
  if (edges.empty())
    Fail(Code::kInvalidArgument,
         "name the edge table: USING rockhop(edges=TABLE, source=COLUMN, target=COLUMN)");
  settings.index.weighted = !weight.empty();
  settings.open.note = [](std::string_view line) {
    sqlite3_log(SQLITE_WARNING, "rockhop: %s", std::string(line).c_str());
  };
}

// Qualified, because SQLite reads an unknown name in double quotes as a string.
// The condition may end in a comment.
std::string Definition::SelectEdges(std::string_view index) const {
  return fmt::format("SELECT {}, {}, {} FROM {}{} WHERE ({}\n)", EdgeColumn(source),
                     EdgeColumn(target), weight.empty() ? "1" : EdgeColumn(weight),
                     Qualified(edges), index.empty() ? "" : " INDEXED BY " + Quote(index),
                     condition.empty() ? "1" : condition);
}

std::string Definition::RebuildCommand() const {
  return fmt::format("INSERT INTO {}(command) VALUES('rebuild')", Quote(name));
}

}  // namespace rockhop::sqlite
