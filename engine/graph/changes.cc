#include "engine/graph/changes.h"

namespace rockhop {
namespace {

void PutKey(std::string& out, const Key& key) {
  PutVarint(out, key.is_integer() ? 0 : key.text().size() + 1);
  if (key.is_integer()) {
    PutVarint(out, key.integer());
  } else {
    out += key.text();
  }
}

}  // namespace

void BatchAccess::Append(Batch& batch, const Change& change) {
  for (const Status& status :
       {change.source.Validate(), change.target.Validate(), change.weight.ValidateAsWeight()}) {
    if (batch.status_.ok() && !status.ok()) batch.status_ = status;
  }
  PutFixed(batch.changes_, change.kind);
  PutKey(batch.changes_, change.source);
  if (change.has_target()) PutKey(batch.changes_, change.target);
  if (change.adds_edge()) PutVarint(batch.changes_, change.weight.micros());
  ++batch.size_;
}

void BatchAccess::Encode(const Batch& batch, std::string& payload) {
  payload.clear();
  PutVarint(payload, batch.position_.value_or(0));
  PutVarint(payload, batch.size_);
  payload += batch.changes_;
}

Batch& Batch::InsertEdge(const Key& source, const Key& target, Length weight) {
  BatchAccess::Append(*this, {Change::kInsertEdge, source, target, weight});
  return *this;
}

Batch& Batch::SetWeight(const Key& source, const Key& target, Length weight) {
  BatchAccess::Append(*this, {Change::kSetWeight, source, target, weight});
  return *this;
}

Batch& Batch::InsertVertex(const Key& key) {
  BatchAccess::Append(*this, {Change::kInsertVertex, key, {}, {}});
  return *this;
}

Batch& Batch::RemoveEdge(const Key& source, const Key& target) {
  BatchAccess::Append(*this, {Change::kRemoveEdge, source, target, {}});
  return *this;
}

Batch& Batch::RemoveVertex(const Key& key) {
  BatchAccess::Append(*this, {Change::kRemoveVertex, key, {}, {}});
  return *this;
}

Batch& Batch::SetPosition(uint64_t position) {
  if (position == 0 && status_.ok()) {
    status_ = {Code::kInvalidArgument,
               "positions start at 1; a batch at 0 would always be skipped"};
  }
  position_ = position;
  return *this;
}

void Batch::Clear() {
  changes_.clear();
  size_ = 0;
  position_.reset();
  status_ = {};
}

size_t Batch::cost() const { return CommitCost(changes_.size(), size_); }

ChangeReader::ChangeReader(std::string_view payload)
    : in_(payload, "a log record"), position_(in_.Varint()), size_(in_.Varint(payload.size())) {}

Key ChangeReader::ReadKey() {
  const uint64_t size = in_.Varint(Key::kMaxBytes + 1);
  return size == 0 ? Key(in_.Varint()) : Key(in_.Bytes(size - 1));
}

bool ChangeReader::Next(Change& change) {
  in_.Require(in_.done() == (read_ == size_));
  if (in_.done()) return false;
  ++read_;
  change.kind = in_.Fixed<Change::Kind>();
  in_.Require(change.kind >= Change::kInsertEdge && change.kind <= Change::kSetWeight);
  change.source = ReadKey();
  if (change.has_target()) change.target = ReadKey();
  if (change.adds_edge()) {
    change.weight = Length::Micros(in_.Varint(Length::Units(Length::kMaxWeightUnits).micros()));
  }
  return true;
}

}  // namespace rockhop
