// Keeps an index in step with an edge table.
//
// Invariant: a query runs only on an index that has exactly the edges which its connection sees.
// The index's position vouches for the rows that triggers have noted, and its stamp for there being
// no others. Where the stamp cannot, a comparison with the whole table does.

#ifndef ROCKHOP_ENGINE_FRONTS_SQLITE_FOLLOWER_H_
#define ROCKHOP_ENGINE_FRONTS_SQLITE_FOLLOWER_H_

#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "engine/fronts/sqlite/catch_up.h"
#include "engine/fronts/sqlite/shared_index.h"

namespace rockhop::sqlite {

// One connection's side. Everything throws.
class Follower {
 public:
  Follower(sqlite3* connection, Definition definition);

  const Definition& definition() const { return definition_; }

  // Installs the triggers and loads the table as this connection sees it.
  void Create();
  void Destroy();
  // Runs `query`, or refuses.
  void Query(const std::function<void(Db&, BusyHandler&)>& query);
  // Runs `read`, which reads on in a stream that a query has opened.
  void Continue(const std::function<void(BusyHandler&)>& read);
  // "trim", "rebuild" or "verify".
  void Command(std::string_view command);

 private:
  TableView own_view() const { return {connection_, definition_}; }
  void FollowFile();
  void Verify();

  void Trim();

  enum Outcome { kDone, kAgain, kRefused };
  void Synchronise(uint64_t seen, BusyHandler& busy) ROCKHOP_REQUIRES(index_->mutex());
  Outcome TrySynchronise(uint64_t seen, BusyHandler& busy) ROCKHOP_REQUIRES(index_->mutex());
  Outcome SynchroniseThrough(const TableView& committed, uint64_t seen, BusyHandler& busy)
      ROCKHOP_REQUIRES(index_->mutex());
  bool HasWhatIsSeen(uint64_t seen, BusyHandler& busy) ROCKHOP_REQUIRES(index_->mutex());
  Outcome CatchUp(const TableView& view, BusyHandler& busy) ROCKHOP_REQUIRES(index_->mutex());
  bool Replay(const TableView& view, uint64_t head) ROCKHOP_REQUIRES(index_->mutex());
  bool MissedNothing(const TableView& view, BusyHandler& busy) const
      ROCKHOP_REQUIRES(index_->mutex());
  Outcome Load(const TableView& view, uint64_t head, BusyHandler& busy)
      ROCKHOP_REQUIRES(index_->mutex());

  sqlite3* connection_;
  Definition definition_;
  std::shared_ptr<SharedIndex> index_;
  std::optional<Statement> head_;
  int checked_schema_ = -1;  // How often head_ had been prepared again when it was last checked.
  // That of the index when it was found to have missed nothing under this schema, or 0.
  uint64_t checked_generation_ = 0;
};

}  // namespace rockhop::sqlite

#endif  // ROCKHOP_ENGINE_FRONTS_SQLITE_FOLLOWER_H_
