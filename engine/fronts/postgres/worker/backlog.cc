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
    BufFileWrite(file_, &size, sizeof size);
    BufFileWrite(file_, block_.data(), size);
    MemoryContextSwitchTo(callers);
  });
  block_.clear();
}

void Backlog::Drain(const std::function<void(const Change&)>& visit) {
  Backlog taken = std::exchange(*this, {});
  if (taken.file_ != nullptr) {
    Call([&] { BufFileSeek(taken.file_, 0, 0, SEEK_SET); });
    for (std::string block; ReadBlock(taken.file_, block);) {
      CheckForInterrupts();
      VisitBlock(block, visit);
    }
  }
  VisitBlock(taken.block_, visit);
  taken.Clear();
}

void Backlog::Clear() {
  if (file_ != nullptr) Call([&] { BufFileClose(file_); });
  *this = {};
}

}  // namespace rockhop::postgres
