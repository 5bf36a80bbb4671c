// What SQLite tells about a schema only as the text of its CREATE statements, which are valid SQL.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_SQL_TEXT_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_SQL_TEXT_H_

#include <map>
#include <set>
#include <string>
#include <string_view>

namespace rockhop::sqlite {

// Without the space around it, and without quotes of any of SQLite's kinds.
std::string Unquote(std::string_view text);

// Without the quotes around it, if it is one string.
std::string UnquoteCondition(std::string_view text);
// Whether an expression asks a function of dates for the present, or for the local time zone.
bool DependsOnTheClock(std::string_view expression);

// What follows WHERE in a CREATE INDEX, or nothing.
std::string IndexCondition(std::string_view sql);

// For each column of a CREATE TABLE, the words in the parentheses of its definition, which name the
// inputs of a generated column. All are in lower case.
std::map<std::string, std::set<std::string>> WordsByColumn(std::string_view sql);

// Whether a CREATE TRIGGER runs after its row has changed, and may keep the change and yet stop the
// triggers that would run next.
bool CanStopLaterTriggers(std::string_view sql);

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_SQL_TEXT_H_
