// Commits a stream of changes in its order, so that it can be played again after a crash.
//
//   rockhop::ReadOptions reading{.rows = rockhop::Rows::kChanges};
//   const auto rows = [&](rockhop::EdgeSink& sink) { return ReadEdges({"feed.csv"}, reading, sink);
//   }; auto applied = rockhop::Apply(db, rows, {.position = 0});

#ifndef ROCKHOP_FEED_H_
#define ROCKHOP_FEED_H_

#include <functional>
#include <optional>

#include "rockhop/db.h"

namespace rockhop {

struct FeedSummary {
  uint64_t rows = 0;  // All up to this one are committed, or were skipped.
  uint64_t rows_skipped = 0;
  uint64_t changes = 0;
  uint64_t commits = 0;
};

struct FeedOptions {
  // Row i, from 1, has this position plus i. Rows at or below the index's position are skipped.
  std::optional<uint64_t> position;
  // The changes in a commit. With 0 the stream is one commit, unless it has a position and is too
  // large for one.
  uint64_t batch = 0;
  // With a `batch` of 0, commits whenever the producer waits, and before a commit grows too large.
  bool as_they_come = false;
  // What an edge or a vertex without an operation of its own stands for.
  Operation operation = Operation::kInsert;
  WriteOptions write;
  std::function<void(const FeedSummary&)> committed;  // Called after each commit.
};

// No row is split between commits. After a failure, the message says how many rows were committed.
// No other writer may set positions meanwhile.
ROCKHOP_EXPORT Result<FeedSummary> Apply(Db& db, const EdgeSource& rows,
                                         const FeedOptions& options = {});

}  // namespace rockhop

#endif  // ROCKHOP_FEED_H_
