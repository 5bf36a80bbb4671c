#include "engine/fronts/postgres/worker/stored_index.h"

#include <filesystem>

#include "engine/fronts/postgres/shared/memory_shares.h"
#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/worker/wal_snapshot.h"

namespace rockhop::postgres {
namespace {

// The size of the files goes up and down with each rebuild. A claim is lowered only by this factor.
constexpr uint64_t kShrinkageThatCounts = 4;

// The name of a retired folder begins so.
std::string RetiredPrefix() { return fmt::format("retired_{}_", MyDatabaseId); }

}  // namespace

void StoredIndex::RemoveRetiredFiles() {
  std::error_code missing;
  for (const auto& folder : std::filesystem::directory_iterator(kIndexesFolder, missing)) {
    if (folder.path().filename().string().starts_with(RetiredPrefix()))
      std::filesystem::remove_all(folder.path());
  }
}

bool StoredIndex::Resume(uint64_t shape, XLogRecPtr confirmed) {
  const std::optional<ProvenanceFile> stamp = ReadStamp(id_);
  if (!stamp || stamp->shape != shape) return false;
  stamp_ = stamp;
  stamped_timeline_ = CurrentTimeline();
  durable_position_ = confirmed;
  least_position_ = std::max(confirmed, stamp->least_position);
  return true;
}

bool StoredIndex::OpenAfterLoad() {
  least_position_ = InvalidXLogRecPtr;
  useful_memory_ = 0;
  has_changed_since_measured_ = true;
  return Reopen();
}

bool StoredIndex::Reopen() {
  budget_ = MeasureAndClaimMemory();
  Options options{{.memory = budget_, .threads = Threads()}};
  options.drop_lone_vertices = true;
  Result<std::unique_ptr<Db>> opened = Db::Open(id_.IndexPath(), options);
  const Code code = opened.status().code();
  if (code == Code::kNotFound || code == Code::kCorruption) return false;
  std::unique_ptr<Db> db = Check(std::move(opened));
  if (db->Position() < least_position_ || !WalReaches(db->Position())) return false;
  edges_ = Check(db->GetStats()).edges;
  open_ = std::make_shared<ServedIndex>(std::move(db));
  served_.Add(id_.number, open_);
  const Registry registry;
  entry_.memory.budget = budget_;
  return true;
}

// A close that fails loses nothing that the next open would not notice.
void StoredIndex::Close() {
  if (!open_) return;
  Registry().BeginGeneration(entry_, State::kStarting);
  served_.Withdraw(id_.number);
  std::ignore = std::exchange(open_, nullptr)->db->Close();
}

void StoredIndex::Discard() {
  uint64_t generation = 0;
  {
    const Registry registry;
    registry.BeginGeneration(entry_, State::kLoading);
    generation = entry_.standing.generation;
    entry_.memory.budget = 0;
  }
  served_.Withdraw(id_.number);
  const std::shared_ptr<ServedIndex> open = std::exchange(open_, nullptr);
  Unstamp();
  if (!open) return;
  open->retired_folder =
      fmt::format("{}/{}/{}{}", DataDir, kIndexesFolder, RetiredPrefix(), generation);
  std::error_code missing;
  std::filesystem::rename(id_.IndexPath(), open->retired_folder, missing);
}

void StoredIndex::Unstamp() {
  stamp_.reset();
  RemoveStamp(id_);
}

// The index would skip a batch whose position is not new.
void StoredIndex::Write(Batch& batch, XLogRecPtr position, const WriteOptions& options) {
  if (position > this->position()) batch.SetPosition(position);
  const Result<bool> written = open_->db->Write(batch, options);
  if (written.ok()) return;
  Close();
  Check(written.status());
}

void StoredIndex::Commit(Batch batch, XLogRecPtr position) {
  const XLogRecPtr before = this->position();
  Write(batch, position, {.sync = false});
  has_changed_since_measured_ = true;
  if (!XLogRecPtrIsInvalid(position)) least_position_ = std::max(position, before + 1);
}

// A promotion begins a new timeline, on which the files are still right.
void StoredIndex::Sync(XLogRecPtr position) {
  Batch nothing;
  Write(nothing, position, {.sync = true});
  durable_position_ = least_position_ = this->position();
  if (stamp_ && stamped_timeline_ != CurrentTimeline()) StampOnThisTimeline(*stamp_);
}

void StoredIndex::Stamp(const ProvenanceFile& stamp, XLogRecPtr position) {
  Sync(position);
  StampOnThisTimeline(stamp);
  stamp_ = stamp;
}

void StoredIndex::StampOnThisTimeline(const ProvenanceFile& stamp) {
  const TimeLineID timeline = CurrentTimeline();
  WriteStamp(id_, stamp);
  stamped_timeline_ = timeline;
}

uint64_t StoredIndex::MeasureAndClaimMemory() {
  if (std::exchange(has_changed_since_measured_, false)) {
    const uint64_t all = id_.FolderBytes();
    const uint64_t log = open_ ? Check(open_->db->GetMetrics()).log_size : 0;
    const uint64_t useful = UsefulMemoryOfIndex(all - std::min(log, all));
    if (useful > useful_memory_ || useful <= useful_memory_ / kShrinkageThatCounts)
      useful_memory_ = useful;
  }
  return ClaimMemory(entry_, useful_memory_);
}

// A stream that is opened after the new generation has begun is opened again by its connection.
bool StoredIndex::ClaimsNewBudget() {
  // A rebuild swells the folder, and closing would give it up.
  if (Check(open_->db->GetMetrics()).upkeep != UpkeepState::kIdle) return false;
  if (MeasureAndClaimMemory() == budget_ || open_->open_streams > 0) return false;
  Registry().BeginGeneration(entry_, State::kStarting);
  if (open_->open_streams > 0) return false;
  Sync(position());
  return true;
}

}  // namespace rockhop::postgres
