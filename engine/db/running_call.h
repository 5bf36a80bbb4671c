#ifndef ROCKHOP_ENGINE_DB_RUNNING_CALL_H_
#define ROCKHOP_ENGINE_DB_RUNNING_CALL_H_

namespace rockhop {

// Marks a thread as inside a call on an index, so that a call from one of its callbacks, or from a
// signal handler, can tell that it would wait for itself.
class RunningCall {
 public:
  // A query has the index's gate. Any other call may have its lock for commits too.
  enum Kind { kQuery, kExclusive };

  RunningCall(const void* index, Kind kind) : index_(index), kind_(kind), outer_(Innermost()) {
    Innermost() = this;
  }
  RunningCall(const RunningCall&) = delete;
  ~RunningCall() { Innermost() = outer_; }

  // This thread's innermost call on `index`, or null.
  static const RunningCall* On(const void* index) {
    const RunningCall* call = Innermost();
    while (call != nullptr && call->index_ != index) call = call->outer_;
    return call;
  }

  bool Admits(Kind inner) const { return kind_ == kExclusive && inner == kQuery; }

 private:
  static const RunningCall*& Innermost() {
    thread_local const RunningCall* innermost = nullptr;
    return innermost;
  }

  const void* index_;
  Kind kind_;
  const RunningCall* outer_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_RUNNING_CALL_H_
