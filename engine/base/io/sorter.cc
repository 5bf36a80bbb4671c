#include "engine/base/io/sorter.h"

#include <algorithm>
#include <cstring>
#include <optional>

#include "engine/base/process/machine.h"

namespace rockhop {
namespace {

constexpr size_t kLeastRunBuffer = 2 * kKiB;
constexpr size_t kMostRunBuffer = 128 * kKiB;

// Splits at a sampled pivot, and gives each part its share of the threads. Even one thread splits
// what would take it more than a second or two.
template <class T>
void Sort(std::span<T> records, int threads, const std::function<void()>& poll) {
  constexpr size_t kLeastParallel = 65536;
  constexpr size_t kMostBytesAtOnce = 512 * kMiB;
  poll();
  const bool parallel = threads > 1 && records.size() >= kLeastParallel;
  if (!parallel && records.size_bytes() <= kMostBytesAtOnce) return VectorSort(records);
  std::vector<T> sample(1024);
  for (size_t i = 0; i < sample.size(); ++i)
    sample[i] = records[i * (records.size() / sample.size())];
  VectorSort(sample);
  const int left_threads = threads / 2;
  const T pivot = sample[parallel ? sample.size() * left_threads / threads : sample.size() / 2];
  size_t left = 0;
  for (T& record : records) {  // Without a branch, which would be mispredicted half the time.
    const T value = record;
    record = records[left];
    records[left] = value;
    left += value < pivot ? 1 : 0;
  }
  if (left == 0) return VectorSort(records);
  if (!parallel) {
    Sort(records.first(left), 1, poll);
    return Sort(records.subspan(left), 1, poll);
  }
  RunInParallel(2, [&](size_t part) {
    if (part == 0) {
      Sort(records.first(left), left_threads, poll);
    } else {
      Sort(records.subspan(left), threads - left_threads, poll);
    }
  });
}

}  // namespace

template <class T>
void Sorter<T>::Spill() {
  const std::span<T> records(memory_.as<T>(), count_);
  Sort(records, threads_, poll_);
  constexpr size_t kRecordsPerWrite = 64 * kMiB / sizeof(T);
  for (size_t first = 0; first < records.size(); first += kRecordsPerWrite) {
    poll_();
    file_.Append(records.subspan(first, std::min(kRecordsPerWrite, records.size() - first)));
  }
  runs_.push_back({spilled_, spilled_ + count_, {}});
  spilled_ += std::exchange(count_, 0);
}

// Merges groups of runs until each run can have a buffer worth a read.
template <class T>
void Sorter<T>::Reduce() {
  const size_t fan_in = std::max<size_t>(2, memory_.size() / 2 / kLeastRunBuffer);
  while (runs_.size() > fan_in) {
    Spool merged(space_, 0);
    std::vector<Run> longer;
    for (size_t first = 0; first < runs_.size(); first += fan_in) {
      const auto group = std::span(runs_).subspan(first, std::min(fan_in, runs_.size() - first));
      const uint64_t start = merged.size() / sizeof(T);
      for (std::span<const T> window; !(window = Merge(group)).empty();) merged.Append(window);
      longer.push_back({start, merged.size() / sizeof(T), {}});
    }
    file_ = std::move(merged);
    runs_ = std::move(longer);
  }
}

// The runs' buffers are in the first half of the memory, and the window follows them.
template <class T>
std::span<const T> Sorter<T>::Merge(std::span<Run> runs) {
  const size_t room = std::min(capacity_ / 2 / runs.size(), kMostRunBuffer / sizeof(T));
  T* buffer = memory_.as<T>();
  std::optional<T> last;
  for (Run& run : runs) {
    const size_t kept = run.buffered.size();
    if (run.next < run.end && kept <= room / 2) {
      const size_t count = std::min<uint64_t>(room - kept, run.end - run.next);
      if (kept > 0) std::memmove(buffer, run.buffered.data(), kept * sizeof(T));
      file_.Read(run.next * sizeof(T), buffer + kept, count * sizeof(T));
      run.next += count;
      run.buffered = {buffer, kept + count};
    }
    if (run.next < run.end && (!last || run.buffered.back() < *last)) last = run.buffered.back();
    buffer += room;
  }
  T* out = buffer;
  for (Run& run : runs) {
    const auto end = last ? std::upper_bound(run.buffered.begin(), run.buffered.end(), *last)
                          : run.buffered.end();
    out = std::copy(run.buffered.begin(), end, out);
    run.buffered = {end, run.buffered.end()};
  }
  Sort(std::span(buffer, out), threads_, poll_);
  return {buffer, out};
}

template <class T>
std::span<const T> Sorter<T>::Next() {
  const bool first = !std::exchange(reading_, true);
  if (runs_.empty()) {
    const std::span<T> records(memory_.as<T>(), first ? count_ : 0);
    Sort(records, threads_, poll_);
    return records;
  }
  if (first) {
    Spill();
    Reduce();
  }
  return Merge(runs_);
}

template class Sorter<uint64_t>;
template class Sorter<WideRecord>;

}  // namespace rockhop
