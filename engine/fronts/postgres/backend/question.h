// A call of one of the SQL functions that ask an index. Everything throws.

#ifndef ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_QUESTION_H_
#define ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_QUESTION_H_

#include <optional>
#include <vector>

#include "engine/fronts/postgres/backend/live_index.h"
#include "engine/fronts/sql/answer_rules.h"

namespace rockhop::postgres {

// The first argument names the index. The second is a key or an array of them, and all other keys
// that go in or out have its type.
class Question {
 public:
  explicit Question(FunctionCallInfo call);

  KeyFamily family() const { return family_; }

  Key ToIndexKey(Datum value) const;
  Key KeyAt(int argument) const { return ToIndexKey(call_->args[argument].value); }
  // Without the NULLs.
  std::vector<Key> KeysAt(int argument) const;
  // Nothing for NULL.
  std::optional<uint64_t> CountAt(int argument, const char* name) const;

  // With the conditions that are among the arguments from `first` on. Their types tell them apart.
  QueryOptions OptionsFrom(int first) const;
  // Whether any of the first `count` arguments is NULL.
  static bool LacksAny(FunctionCallInfo call, int count);

  void Ask(const std::function<void(RemoteIndex&)>& ask) { index_->Query(ask); }

 private:
  std::vector<KeyPair> PairsAt(int argument) const;

  FunctionCallInfo call_;
  std::shared_ptr<LiveIndex> index_;
  KeyFamily family_;
};

using sql::IfKnown;

// A value is at distance 0 from itself, whether or not a row has it.
inline NullableDatum ToDistance(const Answer& answer, bool to_itself) {
  if (answer.kind != Answer::kDistance && !to_itself) return kNull;
  return {Float8GetDatum(answer.length.ToDouble())};
}

inline Datum Return(FunctionCallInfo call, NullableDatum value) {
  call->isnull = value.isnull;
  return value.value;
}

}  // namespace rockhop::postgres

#endif  // ROCKHOP_ENGINE_FRONTS_POSTGRES_BACKEND_QUESTION_H_
