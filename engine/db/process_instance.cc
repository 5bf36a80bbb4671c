#include "engine/db/process_instance.h"

#include <filesystem>

#include "engine/base/mutex.h"

namespace rockhop {
namespace {

// An overwrite tells the readers. A rename or a changed link does not, so they look this often.
constexpr std::chrono::milliseconds kLookForReplacementEvery{100};

}  // namespace

ProcessInstance::ProcessInstance(const HeldFolder& folder, Access access, const Options& options,
                                 const Environment& environment)
    : folder_(folder),
      absolute_path_(std::filesystem::absolute(folder.path())),
      access_(access),
      options_(options),
      environment_(environment) {
  if (options.follow_replacement && access != Access::kRead) {
    Fail(Code::kInvalidArgument,
         "follow_replacement needs read_only: an index that has a writer is never replaced");
  }
  Opened& opened = opened_.Get();
  const MutexLock lock(opened.mutex);
  Open(opened, folder);
}

void ProcessInstance::Open(Opened& opened, const HeldFolder& folder) const {
  if (closing_) Check(ClosedStatus());
  auto fresh = std::make_shared<Instance>(folder, access_, options_, environment_);
  if (opened.instance) opened.replaced.push_back(opened.instance);
  opened.instance = std::move(fresh);
  opened.ready = opened.instance.get();
}

// A forked child leaves what it inherited alone. A reader opens the same folder again there, under
// a lock of its own.
void ProcessInstance::OpenInChild(Opened& opened) const {
  if (access_ == Access::kRead)
    return Open(opened, options_.follow_replacement ? HoldPath() : folder_.Renewed());
  if (closing_) Check(ClosedStatus());
  Fail(Code::kInvalidArgument,
       "{} was opened for writing before this process was forked; open it again here",
       folder_.path());
}

HeldFolder ProcessInstance::HoldPath() const {
  return HoldIndexFolder(Files(environment_.files.wrap()), absolute_path_);
}

std::shared_ptr<Instance> ProcessInstance::Get() const {
  Opened& opened = opened_.Get();
  Instance* const ready = opened.ready;
  // One that is never replaced needs no count of its users, which threads would contend for.
  if (ready != nullptr && !options_.follow_replacement) return {std::shared_ptr<void>(), ready};
  const MutexLock lock(opened.mutex);
  if (!opened.instance) OpenInChild(opened);
  return opened.instance;
}

std::shared_ptr<Instance> ProcessInstance::Latest() const {
  if (!options_.follow_replacement) return Get();
  Opened& opened = opened_.Get();
  const MutexLock lock(opened.mutex);
  if (!opened.instance) OpenInChild(opened);
  if (!closing_) FollowReplacement(opened);
  return opened.instance;
}

void ProcessInstance::FollowReplacement(Opened& opened) const {
  const Clock::time_point now = Clock::now();
  if (opened.instance->MayBeRemoved() || now >= opened.next_look) {
    if (IsReplaced(*opened.instance)) {
      const HeldFolder folder = HoldPath();
      const Status status = Guard([&] {
        opened.mutex.AssumeHeld();
        Open(opened, folder);
      });
      // If that one has been replaced in turn, the next call tries again.
      if (!status.ok() && !folder.IsAt(environment_.files, absolute_path_)) return;
      Check(status);
    }
    opened.next_look = now + kLookForReplacementEvery;
  }
  std::erase_if(opened.replaced, [](const auto& old) { return old.use_count() == 1; });
}

bool ProcessInstance::IsReplaced(const Instance& instance) const {
  const Result<uint64_t> identity = Guard([&] { return IndexFolder(HoldPath()).identity(); });
  if (!identity.ok()) return false;
  // A copy of the folder has the same identity.
  return *identity != instance.identity() ||
         !instance.folder().IsAt(environment_.files, absolute_path_);
}

void ProcessInstance::BeginClosing() {
  closing_ = true;
  if (Instance* instance = opened_.Get().ready) instance->BeginClosing();
}

void ProcessInstance::Close() {
  closing_ = true;
  Opened& opened = opened_.Get();
  MutexLock lock(opened.mutex);
  std::vector<std::shared_ptr<Instance>> instances = opened.replaced;
  if (opened.instance) instances.push_back(opened.instance);
  // Closing waits for running calls, which may need the mutex.
  lock.Unlock();
  for (const auto& instance : instances) instance->Close();
}

}  // namespace rockhop
