#include "engine/load/edges/key_runs.h"

#include <algorithm>
#include <bit>
#include <string>

#include "engine/base/io/spool_window.h"
#include "engine/base/mutex.h"

namespace rockhop {
namespace {

constexpr size_t kHeaderBytes = 2 * sizeof(uint16_t);
constexpr size_t kBufferBytes = 64 * kKiB;

size_t SharedBytes(std::string_view a, std::string_view b) {
  const size_t most = std::min(a.size(), b.size());
  size_t at = 0;
  for (; at + sizeof(uint64_t) <= most; at += sizeof(uint64_t)) {
    const uint64_t difference = LoadFixed<uint64_t>(&a[at]) ^ LoadFixed<uint64_t>(&b[at]);
    if (difference != 0) return at + std::countr_zero(difference) / 8;
  }
  while (at < most && a[at] == b[at]) ++at;
  return at;
}

// A key's place after an earlier one (Conner's offset-value code): where it first differs, and its
// byte there. Of two keys after the same one, that with the lower code is less.
using KeyCode = uint32_t;
constexpr KeyCode kSameKey = 0;
constexpr KeyCode kNoKey = UINT32_MAX;

KeyCode CodeOf(std::string_view key, size_t shared) {
  if (shared == key.size()) return kSameKey;
  return (UINT16_MAX - shared) << 8 | static_cast<uint8_t>(key[shared]);
}

class RunReader {
 public:
  RunReader(const Spool& runs, uint64_t begin, uint64_t end, size_t buffer_bytes)
      : window_(runs, buffer_bytes), next_(begin), end_(end) {}

  std::string_view key() const { return key_; }
  // Returns the code of the next key after the last.
  KeyCode Advance() {
    if (next_ == end_) return kNoKey;
    const char* const header = window_.Get(next_, kHeaderBytes);
    const size_t shared = LoadFixed<uint16_t>(header);
    const size_t added = LoadFixed<uint16_t>(header + sizeof(uint16_t));
    key_.resize(shared);
    key_.append(window_.Get(next_ + kHeaderBytes, added), added);
    next_ += kHeaderBytes + added;
    return CodeOf(key_, shared);
  }

 private:
  SpoolWindow<char> window_;
  uint64_t next_;
  uint64_t end_;
  std::string key_;
};

// A tree of losers. Invariant: each loser's code is after the key that beat it. So the keys on the
// way up from the last winner all have their codes after that one, and few matches read a key.
class Tournament {
 public:
  struct Entry {
    KeyCode code;
    uint32_t run;
  };

  explicit Tournament(std::vector<RunReader>& readers)
      : readers_(readers), losers_(readers.size()) {
    winner_ = Start(1);
  }

  Entry winner() const { return winner_; }
  void Advance() {
    winner_.code = readers_[winner_.run].Advance();
    for (size_t node = (readers_.size() + winner_.run) / 2; node > 0; node /= 2) {
      Play(winner_, losers_[node]);
    }
  }

 private:
  Entry Start(size_t node) {
    if (node >= readers_.size()) {
      const auto run = static_cast<uint32_t>(node - readers_.size());
      return {readers_[run].Advance(), run};
    }
    Entry winner = Start(2 * node);
    losers_[node] = Start(2 * node + 1);
    Play(winner, losers_[node]);
    return winner;
  }

  void Play(Entry& winner, Entry& loser) const {
    if (winner.code != loser.code || winner.code == kSameKey || winner.code == kNoKey) {
      if (loser.code < winner.code) std::swap(winner, loser);
      return;
    }
    std::string_view less = readers_[winner.run].key();
    std::string_view greater = readers_[loser.run].key();
    const size_t shared = SharedBytes(less, greater);
    if (CodeOf(greater, shared) < CodeOf(less, shared)) {
      std::swap(winner, loser);
      std::swap(less, greater);
    }
    loser.code = CodeOf(greater, shared);
  }

  std::vector<RunReader>& readers_;
  std::vector<Entry> losers_;
  Entry winner_{};
};

}  // namespace

void KeyRuns::Write(size_t run, const KeyTable& table, std::span<const uint32_t> order) {
  Buffer<uint16_t> shared(order.size());
  uint64_t bytes = 0;
  size_t longest = 0;
  for (size_t i = 0; i < order.size(); ++i) {
    table.PrefetchAhead(order.subspan(i));
    const std::string_view key = table[order[i]];
    shared[i] = i == 0 ? 0 : SharedBytes(table[order[i - 1]], key);
    bytes += kHeaderBytes + key.size() - shared[i];
    longest = std::max(longest, key.size());
  }

  MutexLock lock(mutex_);
  uint64_t offset = spool_.Extend(bytes);
  runs_.resize(std::max(runs_.size(), run + 1));
  runs_[run] = {offset, offset + bytes};
  keys_ += order.size();
  longest_ = std::max(longest_, longest);
  lock.Unlock();

  std::string piece;
  for (size_t i = 0; i < order.size(); ++i) {
    table.PrefetchAhead(order.subspan(i));
    const std::string_view added = table[order[i]].substr(shared[i]);
    PutFixed(piece, uint32_t{shared[i]} | static_cast<uint32_t>(added.size()) << 16);
    piece += added;
    if (piece.size() < kBufferBytes && i + 1 < order.size()) continue;
    const MutexLock writing(mutex_);
    spool_.Write(offset, piece.data(), piece.size());
    offset += piece.size();
    piece.clear();
  }
}

void KeyRuns::Merge(size_t bytes, const Visit& visit) {
  constexpr size_t kLeastBytesPerRun = 256;
  const MutexLock lock(mutex_);
  const size_t each = bytes / runs_.size();
  if (each < kLeastBytesPerRun) {
    Fail(Code::kMemoryBudget, "there are too many keys to number in this budget; double --memory");
  }
  const size_t buffer_bytes = std::min(kBufferBytes, each - std::min(longest_, each / 2));
  std::vector<RunReader> readers;
  readers.reserve(runs_.size());
  for (const Extent& run : runs_) readers.emplace_back(spool_, run.begin, run.end, buffer_bytes);
  for (Tournament keys(readers); keys.winner().code != kNoKey; keys.Advance()) {
    const auto [code, run] = keys.winner();
    visit(run, readers[run].key(), code == kSameKey);
  }
  spool_.Clear();
}

}  // namespace rockhop
