#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_NAMED_FOLLOWER_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_NAMED_FOLLOWER_H_

#include "engine/base/text.h"
#include "engine/fronts/sqlite/calls.h"
#include "engine/fronts/sqlite/follower.h"

namespace rockhop::sqlite {

// The Follower of the virtual table with a name. Its statement keeps the table connected.
class NamedFollower {
 public:
  NamedFollower(sqlite3* db, std::string name)
      : name_(std::move(name)),
        select_(db,
                fmt::format("SELECT h.command FROM {} AS h WHERE h.source = ?1 AND h.target = ?1",
                            Quote(name_))) {}

  const std::string& name() const { return name_; }

  // Valid until the next call.
  Follower& Find() {
    follower_ = nullptr;
    const Statement::Use use(select_);
    sqlite3_bind_pointer(select_.get(), 1, &follower_, kFollowerRequest, nullptr);
    select_.Step();
    if (follower_ == nullptr)
      Fail(Code::kInvalidArgument, "{} is not a rockhop table", Excerpt(name_));
    return *follower_;
  }

 private:
  std::string name_;
  Statement select_;
  Follower* follower_ = nullptr;
};

inline std::string NameIn(sqlite3_value* value) { return ToKey(value).value_or("").ToString(); }

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_NAMED_FOLLOWER_H_
