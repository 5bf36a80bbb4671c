#include "rockhop/feed.h"

#include "engine/base/error.h"

namespace rockhop {
namespace {

// Gathers rows into commits.
class FeedSink final : public EdgeSink {
 public:
  FeedSink(Db& db, const FeedOptions& options)
      : db_(db),
        options_(options),
        as_they_come_(options.as_they_come && options.batch == 0),
        may_split_(as_they_come_ || (options.position && options.batch == 0)) {
    if (options.position && db.Position() > *options.position)
      rows_to_skip_ = db.Position() - *options.position;
  }

  const FeedSummary& summary() const { return summary_; }

  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    return AddChange(options_.operation, source, target, weight);
  }

  // A file's declared vertices are no reason to remove any.
  Status AddVertex(const Key& key) override {
    if (!is_skipping() && options_.operation == Operation::kRemoveVertex) {
      batch_.RemoveVertex(key);
    } else if (!is_skipping() && options_.operation != Operation::kRemove) {
      batch_.InsertVertex(key);
    }
    return in_row_ ? Status() : EndRow();
  }

  Status AddChange(Operation operation, const Key& source, const Key& target,
                   Length weight) override {
    if (!is_skipping()) Append(operation, source, target, weight);
    return in_row_ ? Status() : EndRow();
  }

  void BeginRow() override { in_row_ = true; }

  Status EndRow() override {
    in_row_ = false;
    if (is_skipping()) summary_.rows = summary_.rows_skipped = rows_read_ + 1;
    ++rows_read_;
    if (!batch_.status().ok())
      return {batch_.status().code(),
              fmt::format("row {}: {}", rows_read_, batch_.status().message())};
    if (batch_.cost() > db_.MaxBatchCost()) {
      return {Code::kMemoryBudget,
              fmt::format("{} rows are too many for one commit in this memory budget; commit in "
                          "parts with --batch {}, or raise --memory",
                          batch_.size(), batch_.size() / 2)};
    }
    const bool is_large = may_split_ && batch_.cost() > db_.MaxBatchCost() / 2;
    const bool is_full = options_.batch > 0 && batch_.size() >= options_.batch;
    return is_large || is_full ? Commit() : Status();
  }

  // Where they would all have to fit in one commit, each takes at least a byte of it.
  Status ExpectVertices(uint64_t count) override {
    const bool one_commit = !may_split_ && options_.batch == 0;
    if (options_.operation == Operation::kRemove || !one_commit || count <= db_.MaxBatchCost())
      return {};
    return {Code::kMemoryBudget,
            "they are too many for one commit in this memory budget; raise --memory"};
  }

  Status Idle() override { return as_they_come_ && !in_row_ ? Commit() : Status(); }

  Status Commit() {
    const bool moves_position = options_.position && rows_read_ > summary_.rows;
    if (batch_.empty() && !moves_position) {
      summary_.rows = rows_read_;
      return {};
    }
    if (options_.position) {
      if (rows_read_ > UINT64_MAX - *options_.position)
        return {Code::kInvalidArgument, "the rows' positions pass the limit of 2^64 - 1"};
      batch_.SetPosition(*options_.position + rows_read_);
    }
    const Result<bool> written = db_.Write(batch_, options_.write);
    if (!written.ok()) return written.status();
    summary_.rows = rows_read_;
    summary_.changes += batch_.size();
    ++summary_.commits;
    batch_.Clear();
    if (options_.committed) options_.committed(summary_);
    return {};
  }

 private:
  bool is_skipping() const { return rows_read_ < rows_to_skip_; }

  void Append(Operation operation, const Key& source, const Key& target, Length weight) {
    switch (operation) {
      case Operation::kInsert:
        batch_.InsertEdge(source, target, weight);
        break;
      case Operation::kRemove:
        batch_.RemoveEdge(source, target);
        break;
      case Operation::kSet:
        batch_.SetWeight(source, target, weight);
        break;
      case Operation::kRemoveVertex:
        batch_.RemoveVertex(source);
        break;
    }
  }

  Db& db_;
  const FeedOptions& options_;
  const bool as_they_come_;
  const bool may_split_;
  uint64_t rows_to_skip_ = 0;
  uint64_t rows_read_ = 0;  // Whole ones.
  bool in_row_ = false;
  Batch batch_;
  FeedSummary summary_;
};

}  // namespace

Result<FeedSummary> Apply(Db& db, const EdgeSource& rows, const FeedOptions& options) {
  FeedSink sink(db, options);
  const Status status = Guard([&] {
    Check(rows(sink));
    Check(sink.Commit());
  });
  if (status.ok()) return sink.summary();
  const uint64_t done = sink.summary().rows;
  const std::string outcome =
      done == 0 ? "no row was committed" : fmt::format("the first {} rows were committed", done);
  return Status(status.code(), fmt::format("{} ({})", status.message(), outcome));
}

}  // namespace rockhop
