// Finds the Instance that a call on a Db runs on: the one of this process, and for a reader that
// follows replacements the one of the index that has the path now. Everything throws.

#ifndef ROCKHOP_ENGINE_DB_PROCESS_INSTANCE_H_
#define ROCKHOP_ENGINE_DB_PROCESS_INSTANCE_H_

#include <atomic>
#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include "engine/base/mutex.h"
#include "engine/base/process/process.h"
#include "engine/base/timing.h"
#include "engine/db/instance.h"

namespace rockhop {

class ProcessInstance {
 public:
  // Opens the index in `folder`.
  ProcessInstance(const HeldFolder& folder, Access access, const Options& options,
                  const Environment& environment);

  // An instance that has been replaced stays open for as long as someone holds it.
  std::shared_ptr<Instance> Get() const;
  // The same, after moving to a replacement if there is one to follow.
  std::shared_ptr<Instance> Latest() const;
  // Whether the path leads to an index other than that of `instance`.
  bool IsReplaced(const Instance& instance) const;

  // Asks running queries to stop. A signal handler may call it.
  void BeginClosing();
  bool closing() const { return closing_; }
  void Close();

 private:
  struct Opened {
    Mutex mutex;  // Held to open, to replace and to close.
    std::shared_ptr<Instance> instance ROCKHOP_GUARDED_BY(mutex);
    std::atomic<Instance*> ready = nullptr;
    std::vector<std::shared_ptr<Instance>> replaced ROCKHOP_GUARDED_BY(mutex);
    Clock::time_point next_look ROCKHOP_GUARDED_BY(mutex);
  };

  void Open(Opened& opened, const HeldFolder& folder) const ROCKHOP_REQUIRES(opened.mutex);
  void OpenInChild(Opened& opened) const ROCKHOP_REQUIRES(opened.mutex);
  void FollowReplacement(Opened& opened) const ROCKHOP_REQUIRES(opened.mutex);

  HeldFolder HoldPath() const;

  const HeldFolder folder_;
  const std::string absolute_path_;
  const Access access_;
  const Options options_;
  const Environment& environment_;
  std::atomic<bool> closing_ = false;
  PerProcess<Opened> opened_;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_PROCESS_INSTANCE_H_
