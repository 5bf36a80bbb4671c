#include "engine/fronts/sqlite/sql_text.h"

#include <algorithm>
#include <vector>

#include "engine/base/text.h"

namespace rockhop::sqlite {
namespace {

constexpr std::string_view kOpeningQuotes = "'\"`[";
constexpr std::string_view kSpaces = " \t\r\n\f";

// A word, a quoted name or string, or one other character.
struct Token {
  bool Is(std::string_view keyword) const { return Lowercase(text) == keyword; }

  std::string_view text;
  int depth;  // Of the parentheses around it. A parenthesis is outside itself.
};

bool IsWordByte(char c) {
  const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  return letter || IsDigit(c) || c == '_' || c == '$' || static_cast<uint8_t>(c) >= 0x80;
}

// The length of `text` up to and with the next `end` from `start` on, or all of it.
size_t LengthThrough(std::string_view text, std::string_view end, size_t start) {
  const size_t found = text.find(end, start);
  return found == std::string_view::npos ? text.size() : found + end.size();
}

size_t LengthOfSpace(std::string_view text) {
  if (text.starts_with("--")) return LengthThrough(text, "\n", 2);
  if (text.starts_with("/*")) return LengthThrough(text, "*/", 2);
  return kSpaces.find(text[0]) != std::string_view::npos ? 1 : 0;
}

size_t LengthOfToken(std::string_view text) {
  if (text[0] == '[') return LengthThrough(text, "]", 1);
  if (kOpeningQuotes.find(text[0]) != std::string_view::npos) {
    size_t length = 0;
    // A doubled quote goes on.
    while (length < text.size() && text[length] == text[0]) {
      length = LengthThrough(text, text.substr(0, 1), length + 1);
    }
    return length;
  }
  return std::max<size_t>(1, std::ranges::find_if_not(text, IsWordByte) - text.begin());
}

std::vector<Token> Tokenise(std::string_view sql) {
  std::vector<Token> tokens;
  int depth = 0;
  while (!sql.empty()) {
    if (const size_t space = LengthOfSpace(sql); space > 0) {
      sql.remove_prefix(space);
      continue;
    }
    if (sql[0] == ')') --depth;
    tokens.push_back({sql.substr(0, LengthOfToken(sql)), depth});
    if (sql[0] == '(') ++depth;
    sql.remove_prefix(tokens.back().text.size());
  }
  return tokens;
}

}  // namespace

std::string Unquote(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  text = text.substr(0, text.find_last_not_of(kSpaces) + 1);
  if (text.size() < 2 || kOpeningQuotes.find(text[0]) == std::string_view::npos) {
    return std::string(text);
  }
  std::string plain;
  for (size_t i = 1; i + 1 < text.size(); ++i) {
    plain += text[i];
    if (text[i] == text[0] && text[0] != '[') ++i;
  }
  return plain;
}

std::string UnquoteCondition(std::string_view text) {
  const std::vector<Token> tokens = Tokenise(text);
  if (tokens.empty()) return "";
  return tokens.size() == 1 ? Unquote(tokens[0].text) : std::string(text);
}

bool DependsOnTheClock(std::string_view expression) {
  const std::vector<Token> tokens = Tokenise(expression);
  for (size_t i = 0; i + 2 < tokens.size(); ++i) {
    const std::string name = Lowercase(Unquote(tokens[i].text));
    const bool of_dates = IsAnyOf(
        name, {"date", "time", "datetime", "julianday", "unixepoch", "strftime", "timediff"});
    if (!of_dates || !tokens[i + 1].Is("(")) continue;
    size_t end = i + 2;
    for (; end < tokens.size() && tokens[end].depth > tokens[i].depth; ++end) {
      if (IsAnyOf(Lowercase(Unquote(tokens[end].text)), {"now", "localtime", "utc"})) return true;
    }
    // Without a time, it is the present.
    if (end == i + (name == "strftime" ? 3 : 2)) return true;
  }
  return false;
}

std::string IndexCondition(std::string_view sql) {
  const std::vector<Token> tokens = Tokenise(sql);
  const auto where = std::ranges::find_if(
      tokens, [](const Token& token) { return token.depth == 0 && token.Is("where"); });
  if (tokens.end() - where < 2) return "";
  return {std::next(where)->text.begin(), tokens.back().text.end()};
}

std::map<std::string, std::set<std::string>> WordsByColumn(std::string_view sql) {
  std::map<std::string, std::set<std::string>> words;
  std::string column;
  bool name_is_next = true;
  for (const Token& token : Tokenise(sql)) {
    if (token.depth > 1) {
      words[column].insert(Lowercase(Unquote(token.text)));
    } else if (token.depth == 1) {
      if (name_is_next) column = Lowercase(Unquote(token.text));
      name_is_next = token.text == ",";
    }
  }
  return words;
}

bool CanStopLaterTriggers(std::string_view sql) {
  const std::vector<Token> tokens = Tokenise(sql);
  bool in_heading = true;
  bool after = false;
  bool stops = false;
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].Is("on")) in_heading = false;
    if (in_heading && tokens[i].Is("after")) after = true;
    const bool raised = i >= 2 && tokens[i - 2].Is("raise");
    if (raised && tokens[i].Is("ignore")) stops = true;
    if (tokens[i].Is("fail") && (raised || (i >= 1 && tokens[i - 1].Is("or")))) stops = true;
  }
  return after && stops;
}

}  // namespace rockhop::sqlite
