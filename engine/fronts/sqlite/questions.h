// The questions whose answers are rows. As in the virtual table, NULL is no vertex, and any other
// value is at distance 0 from itself whether a row has it or not.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_QUESTIONS_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_QUESTIONS_H_

#include <memory>
#include <span>

#include "engine/fronts/sqlite/arguments.h"

namespace rockhop::sqlite {

// The rows of one answer. Everything throws.
class AnswerRows {
 public:
  virtual ~AnswerRows() = default;

  // Moves to the first row, or to the next. Returns false at the end.
  virtual bool Step() = 0;
  virtual void Read(int column, sqlite3_context* context) const = 0;
};

struct Question {
  const char* name;
  const char* columns;  // Of a row, and then the hidden ones, which are the arguments.
  int shown;            // How many are not hidden.
  int required;         // Arguments, with the name of the table.
  int arguments;
  // `follower` must outlive the rows.
  std::unique_ptr<AnswerRows> (*ask)(sqlite3* db, Follower& follower, QuestionArguments arguments);
};

std::span<const Question> Questions();

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_QUESTIONS_H_
