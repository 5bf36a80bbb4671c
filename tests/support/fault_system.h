// A file system that can fail any call, and can say at any moment what a power loss might leave.

#ifndef ROCKHOP_TESTS_SUPPORT_FAULT_SYSTEM_H_
#define ROCKHOP_TESTS_SUPPORT_FAULT_SYSTEM_H_

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "engine/base/io/files.h"

namespace rockhop::test {

// Contents by path, relative to some folder. A folder has none.
using DiskImage = std::map<std::string, std::optional<std::string>>;

void WriteImage(const DiskImage& image, const std::string& folder);

// What has been written under one folder, and how much of it has been synced.
class Disk {
 public:
  struct Node;
  using File = std::shared_ptr<Node>;

  explicit Disk(std::string root);

  // Paths outside the root are not tracked, and give null.
  File Open(const std::string& path, bool folder);
  void Link(const std::string& from, const std::string& to, bool keep_old);
  void Exchange(const std::string& one, const std::string& other);  // In one folder.
  void Remove(const std::string& path);
  static void Append(const File& file, std::string_view bytes);
  static void Truncate(const File& file, size_t size);
  static void Sync(const File& file);

  // Unsynced bytes are dropped, cut or garbled, and unsynced folder changes kept or dropped one by
  // one. Without `random`, all that is unsynced is dropped.
  DiskImage AfterPowerLoss(std::mt19937_64* random) const;

 private:
  std::pair<File, std::string> Parent(const std::string& path) const;

  std::string root_;
  File top_;
};

// A quick run tries one I/O step in this many. `./dev crashes` tries them all.
inline int Stride() {
  return std::getenv("ROCKHOP_EVERY_STEP") != nullptr ? 1 : 5;  // NOLINT(concurrency-mt-unsafe)
}

enum class Call { kOpen, kRead, kWrite, kSync, kChange };
enum class Fault { kNone, kIoError, kNoSpace };

class FaultSystem {
 public:
  // Without a root nothing is tracked. Real syncs are never made, which keeps tests quick.
  explicit FaultSystem(const std::string& root = "/nowhere");

  Files files() const;
  // Sees each call before it happens, one at a time, and decides whether it fails.
  void Intercept(std::function<Fault(Call, const std::string& path, const Disk&)> decide);
  // Runs before each call, on the calling thread and with no lock held.
  void Observe(std::function<void(Call, const std::string& path)> observe);
  // Destroys `object` as a kill would: none of its calls reach the disk.
  template <class T>
  void Kill(std::unique_ptr<T>& object) {
    SetDead(true);
    object.reset();
    SetDead(false);
  }

  struct State;

 private:
  void SetDead(bool dead);

  std::shared_ptr<State> state_;
};

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_FAULT_SYSTEM_H_
