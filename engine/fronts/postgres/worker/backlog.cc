#include "engine/fronts/postgres/worker/backlog.h"

namespace rockhop::postgres {
namespace {

constexpr size_t kBlockBytes = 1 << 20;

// The two keys follow it, as text.
struct Record {
  XLogRecPtr commit;
  Length weight;
  TransactionId xid;
  uint32_t source_bytes;
  uint32_t target_bytes;
  Change::Kind kind;
};

void VisitBlock(std::string_view block, const std::function<void(const Change&)>& visit) {
  while (!block.empty()) {
    Record record{};
    std::memcpy(&record, block.data(), sizeof record);
    block.remove_prefix(sizeof record);
    const KeyPair ends{block.substr(0, record.source_bytes),
                       block.substr(record.source_bytes, record.target_bytes)};
    block.remove_prefix(record.source_bytes + record.target_bytes);
    visit({record.kind, ends, record.weight, record.xid, record.commit});
  }
}

// Returns false at the end of the file.
bool ReadBlock(BufFile* file, std::string& block) {
  size_t size = 0;
  if (Call([&] { return BufFileRead(file, &size, sizeof size); }) == 0) return false;
  block.resize(size);
  if (Call([&] { return BufFileRead(file, block.data(), size); }) != size)
    Refuse(ERRCODE_IO_ERROR, "a temporary file of changes is cut short");
  return true;
}

}  // namespace

void Backlog::Add(const Change& change) {
  const std::string source = change.ends.source.ToString();
  const std::string target = change.ends.target.ToString();
  const Record record{change.commit,
                      change.weight,
                      change.xid,
                      static_cast<uint32_t>(source.size()),
                      static_cast<uint32_t>(target.size()),
                      change.kind};
  block_.append(reinterpret_cast<const char*>(&record), sizeof record);
  block_.append(source).append(target);
  ++size_;
  if (block_.size() >= kBlockBytes) Spill();
}

void Backlog::Spill() {
  size_t size = block_.size();
  Call([&] {
    MemoryContext callers = MemoryContextSwitchTo(TopMemoryContext);
    if (file_ == nullptr) file_ = BufFileCreateTemp(true);
    BufFileSeek(file_, end_segment_, end_offset_, SEEK_SET);
    BufFileWrite(file_, &size, sizeof size);
    BufFileWrite(file_, block_.data(), size);
    BufFileTell(file_, &end_segment_, &end_offset_);
    MemoryContextSwitchTo(callers);
  });
  block_.clear();
}

void Backlog::ForEach(const std::function<void(const Change&)>& visit) const {
  if (file_ != nullptr) {
    Call([&] { BufFileSeek(file_, 0, 0, SEEK_SET); });
    for (std::string block; ReadBlock(file_, block);) {
      CheckForInterrupts();
      VisitBlock(block, visit);
    }
  }
  VisitBlock(block_, visit);
}

void Backlog::Drain(const std::function<void(const Change&)>& visit) {
  Backlog taken;
  taken.size_ = std::exchange(size_, 0);
  taken.block_ = std::exchange(block_, {});
  taken.file_ = std::exchange(file_, nullptr);
  Clear();
  taken.ForEach(visit);
  taken.Clear();
}

void Backlog::Clear() {
  size_ = 0;
  std::string().swap(block_);
  end_segment_ = 0;
  end_offset_ = 0;
  if (BufFile* const file = std::exchange(file_, nullptr)) Call([&] { BufFileClose(file); });
}

// If the server cannot close the file, the process's end removes it.
Backlog::~Backlog() {
  std::ignore = Guard([&] { Clear(); });
}

}  // namespace rockhop::postgres
