// What a stream keeps between its calls. It may outlive the index, and holds no lock meanwhile.

#ifndef ROCKHOP_ENGINE_DB_READ_HELD_VERSION_H_
#define ROCKHOP_ENGINE_DB_READ_HELD_VERSION_H_

#include <atomic>
#include <memory>

#include "engine/base/mutex.h"
#include "engine/base/process/process.h"
#include "engine/storage/versions/versions.h"
#include "index/routes/obstacles.h"

namespace rockhop {

// The part of an open index that its streams share, and that lasts until the last has gone.
class StreamBase {
 public:
  StreamBase(Versions& versions, size_t query_bytes)
      : queries(query_bytes), streams(query_bytes / 4 * 3, &queries), versions_(&versions) {}

  bool open() const { return versions_ != nullptr; }
  // Call it before the versions go.
  void Close() {
    const MutexLock lock(mutex_);
    versions_ = nullptr;
  }
  void Release(Versions::Handle version) {
    const MutexLock lock(mutex_);
    if (Versions* versions = versions_) versions->Release(version);
  }

  MemoryTracker queries;
  MemoryTracker streams;  // A part of that, which running queries cannot take from them.

 private:
  Mutex mutex_;  // Keeps the versions from going during a Release.
  std::atomic<Versions*> versions_;
};

// One use of a version. While the index is open, the writer keeps the pages that it has.
class HeldVersion {
 public:
  HeldVersion(std::shared_ptr<StreamBase> base, Versions::Handle version,
              std::shared_ptr<const Obstacles> obstacles = nullptr)
      : base_(std::move(base)), version_(version), obstacles_(std::move(obstacles)) {}
  HeldVersion(const HeldVersion&) = delete;
  // A forked child leaves its parent's versions alone.
  ~HeldVersion() {
    if (!inherited()) base_->Release(version_);
  }

  bool open() const { return base_->open(); }
  bool inherited() const { return forks_ != ForkCount(); }
  Versions::Handle version() const { return version_; }
  // The stream's conditions by the numbers of this version, or null.
  const std::shared_ptr<const Obstacles>& obstacles() const { return obstacles_; }

 private:
  std::shared_ptr<StreamBase> base_;
  Versions::Handle version_;
  std::shared_ptr<const Obstacles> obstacles_;
  const uint64_t forks_ = ForkCount();
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_HELD_VERSION_H_
