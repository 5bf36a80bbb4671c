#include "engine/storage/versions/page_transaction.h"

#include "engine/base/tuning.h"

namespace rockhop {

PageTransaction::PageTransaction(PageCache& cache, Versions& versions, Pin& pin, size_t undo_bytes)
    : cache_(cache),
      writer_(cache),
      versions_(versions),
      pin_(pin),
      undo_bytes_(undo_bytes),
      undo_(undo_bytes) {}

void PageTransaction::Begin() {
  ROCKHOP_ASSERT(!pin_.entered());
  ROCKHOP_ASSERT(mode_ == kAlone);
  if (queries_ == Queries::kNone) return;
  if (versions_.TryShutOut()) {
    mode_ = queries_ == Queries::kWait ? kShutOut : kInPlace;
  } else {
    mode_ = kCopying;
  }
  undo_room_ = undo_bytes_;
  bytes_in_place_ = 0;
}

void PageTransaction::Commit(std::shared_ptr<const VersionState> state) {
  ROCKHOP_ASSERT(!pin_.entered());
  using Company = CacheWriter::Company;
  writer_.EndDrafts(claimed_, queries_shut_out() ? Company::kAlone : Company::kWithQueries);
  versions_.Publish(std::move(state), claimed_.size());
  Forget();
}

void PageTransaction::CommitHidden() {
  ROCKHOP_ASSERT(!pin_.entered());
  ROCKHOP_ASSERT(mode_ == kAlone);
  writer_.EndDrafts(claimed_, CacheWriter::Company::kWithQueries);
  Forget();
}

void PageTransaction::Forget() {
  constexpr size_t kUsualClaims = 4096;
  mode_ = kAlone;
  undo_.Clear();
  claimed_.clear();
  if (claimed_.capacity() > kUsualClaims) std::vector<CachedPage>().swap(claimed_);
}

char* PageTransaction::TryWrite(const Claim& claim, std::span<const char> bytes) {
  const uint64_t entry = claim.page.entry();
  const bool needs_old = NeedsOldPage(claim);
  if (needs_old && mode_ == kInPlace) {
    PageHeader& header = PageHeader::Of(entry);
    if (!claim.notes_parts) undo_.Save(claim.page, UndoLog::kWholePage, header.contents());
    bytes_in_place_ += header.bytes;
    if (bytes_in_place_ > tuning.commit.most_bytes_in_place) undo_room_ = 0;
  }

  char* revised = nullptr;
  if (queries_shut_out() && bytes.empty()) {
    revised = CacheWriter::ReviseAlone(claim.page);
  } else {
    using OldPage = CacheWriter::OldPage;
    revised = writer_.Revise(pin_, claim.page, bytes,
                             needs_old && mode_ == kCopying ? OldPage::kKeep : OldPage::kDrop);
  }
  if (revised != nullptr && (entry & kDrafted) == 0) claimed_.push_back(claim.page);
  return revised;
}

void PageTransaction::LetQueriesIn() {
  ROCKHOP_ASSERT(mode_ == kInPlace);
  Buffer<char> old;
  undo_.ForEachPage([&](std::span<const UndoLog::Part> parts) {
    const CachedPage page = parts[0].page;
    if (parts[0].offset == UndoLog::kWholePage) {
      ROCKHOP_ASSERT(parts.size() == 1);
      return writer_.KeepOld(pin_, page, undo_.BytesOf(parts[0]));
    }
    const std::span<const char> now =
        PageHeader::Of(cache_.Find(pin_, page, std::nullopt)).contents();
    old.assign(now.begin(), now.end());
    for (const UndoLog::Part& part : parts)
      std::ranges::copy(undo_.BytesOf(part), &old[part.offset]);
    writer_.KeepOld(pin_, page, old);
  });
  undo_.Clear();
  mode_ = kCopying;
  versions_.LetIn();
}

}  // namespace rockhop
