#include "engine/fronts/sqlite/follower.h"

#include "engine/base/text.h"
#include "engine/fronts/sqlite/comparison.h"
#include "engine/fronts/sqlite/installation.h"

namespace rockhop::sqlite {
namespace {

const char* VfsOf(const TableView& view) {
  sqlite3_vfs* vfs = nullptr;
  sqlite3_file_control(view.db, view.table.schema.c_str(), SQLITE_FCNTL_VFS_POINTER, &vfs);
  return vfs != nullptr ? vfs->zName : nullptr;
}

// The path that leads to the database now. Empty if it is in memory, where a deserialized one has a
// made-up name, or if its file has been moved or replaced.
std::string FileOf(const TableView& view) {
  const char* const schema = view.table.schema.c_str();
  const char* const file = sqlite3_db_filename(view.db, schema);
  const char* const vfs = VfsOf(view);
  if (file == nullptr || vfs == nullptr || std::string_view(vfs) == "memdb") return "";
  int moved = 0;
  sqlite3_file_control(view.db, schema, SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0 ? "" : file;
}

bool IsWriting(const TableView& view) {
  return sqlite3_txn_state(view.db, view.table.schema.c_str()) == SQLITE_TXN_WRITE;
}

bool UsesWal(const TableView& view) {
  Statement mode(view.db, "PRAGMA " + view.table.Qualified("journal_mode"));
  return mode.Step() && mode.Text(0) == "wal";
}

using Connection = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;

// A second connection that has begun to read what is committed now. Null if it is locked out.
Connection ReadCommitted(const TableView& own, const std::string& file, const Definition& table,
                         BusyHandler& busy) {
  sqlite3* opened = nullptr;
  sqlite3_open_v2(file.c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_PRIVATECACHE,
                  VfsOf(own));
  Connection reader(opened, sqlite3_close_v2);
  if (!reader) throw std::bad_alloc();
  // Without a write-ahead log, whoever locks it out is the first connection, or is waiting for it.
  busy.Watch(reader.get(), UsesWal(own));
  const Status status = Guard([&] {
    Execute(reader.get(), "BEGIN");
    CheckInstalled(reader.get(), table);
  });
  if (status.code() == Code::kInUse) return {nullptr, sqlite3_close_v2};
  Check(status);
  return reader;
}

}  // namespace

Follower::Follower(sqlite3* connection, Definition definition)
    : connection_(connection),
      definition_(std::move(definition)),
      index_(SharedIndex::Of(FileOf(own_view()), definition_.name)) {}

// The folder beside a file that has moved may be another database's by now.
void Follower::FollowFile() {
  if (const std::string file = FileOf(own_view()); index_->inherited() || file != index_->file()) {
    index_ = SharedIndex::Of(file, definition_.name);
    checked_generation_ = 0;
  }
}

// Rows that are uncommitted here can be rolled back only together with the virtual table.
void Follower::Create() {
  Install(connection_, definition_);
  Statement head = SelectHead(own_view());
  BusyHandler busy(connection_);
  FollowFile();
  const MutexLock lock(index_->mutex(), busy.Poller());
  index_->Destroy(busy);
  Load(own_view(), StepHead(head, definition_), busy);
}

// If the DROP is rolled back, the next query loads the table again.
void Follower::Destroy() {
  head_.reset();
  BusyHandler busy(connection_);
  FollowFile();
  const MutexLock lock(index_->mutex(), busy.Poller());
  index_->Destroy(busy);
  Uninstall(connection_, definition_);
}

void Follower::Query(const std::function<void(Db&, BusyHandler&)>& query) {
  if (!head_) {
    head_ = SelectHead(own_view());
    checked_schema_ = -1;
  }
  const Statement::Use snapshot(*head_);
  const uint64_t seen = StepHead(*head_, definition_);
  if (const int schema = sqlite3_stmt_status(head_->get(), SQLITE_STMTSTATUS_REPREPARE, 0);
      schema != checked_schema_) {
    CheckInstalled(connection_, definition_);
    checked_schema_ = schema;
    checked_generation_ = 0;
  }
  BusyHandler busy(connection_);
  if (!index_->inherited()) {
    const SharedLock lock(index_->mutex(), busy.Poller());
    if (index_->position() == seen && index_->generation() == checked_generation_ &&
        !index_->standing().removed) {
      return query(*index_->db(), busy);
    }
  }
  FollowFile();
  const MutexLock lock(index_->mutex(), busy.Poller());
  Synchronise(seen, busy);
  checked_generation_ = index_->generation();
  query(*index_->db(), busy);
}

// The lock keeps other connections from closing the index meanwhile.
void Follower::Continue(const std::function<void(BusyHandler&)>& read) {
  BusyHandler busy(connection_);
  if (index_->inherited()) return read(busy);
  const SharedLock lock(index_->mutex(), busy.Poller());
  read(busy);
}

void Follower::Synchronise(uint64_t seen, BusyHandler& busy) {
  Outcome outcome = kAgain;
  while (outcome == kAgain) {
    const auto try_once = [&] {
      index_->mutex().AssumeHeld();
      outcome = TrySynchronise(seen, busy);
    };
    Check(busy.WhileInUse([&] { return Guard(try_once); }));
  }
  if (outcome == kDone) return;
  if (IsWriting(own_view())) {
    Fail(Code::kInvalidArgument,
         "{} has changes that are not committed, or cannot be shown to be; commit before querying "
         "{}",
         Excerpt(definition_.edges), Excerpt(definition_.name));
  }
  Fail(Code::kInUse,
       "the index has moved past this transaction's snapshot; end the transaction and query again");
}

// Only committed rows may reach the index, and the stored one must never go back for a reader with
// an old snapshot. So unless this connection is plainly a reader that is not behind the index, a
// second connection reads what is committed now.
Follower::Outcome Follower::TrySynchronise(uint64_t seen, BusyHandler& busy) {
  index_->Follow(seen, definition_.settings.open, busy);
  const bool writing = IsWriting(own_view());
  const bool has_file = !index_->file().empty();
  if (!writing && (index_->position() <= seen || !has_file)) return CatchUp(own_view(), busy);
  if (writing && HasWhatIsSeen(seen, busy)) return kDone;
  if (!has_file) return kRefused;

  Definition table = definition_;
  table.schema = "main";
  const Connection reader = ReadCommitted(own_view(), index_->file(), table, busy);
  if (reader) return SynchroniseThrough({reader.get(), table}, seen, busy);
  // Then nothing has been committed since this connection's snapshot.
  return writing ? kRefused : CatchUp(own_view(), busy);
}

Follower::Outcome Follower::SynchroniseThrough(const TableView& committed, uint64_t seen,
                                               BusyHandler& busy) {
  if (CatchUp(committed, busy) == kAgain) return kAgain;
  if (index_->position() > seen) {
    std::optional<Batch> batch = ChangesBackTo(own_view(), seen, committed, *index_->db());
    if (!batch) return kRefused;
    index_->GoBack(batch->SetPosition(seen));
  }
  return HasWhatIsSeen(seen, busy) ? kDone : kRefused;
}

// A pair is noted before its row changes, so a user's BEFORE trigger that queries finds it noted.
bool Follower::HasWhatIsSeen(uint64_t seen, BusyHandler& busy) {
  if (index_->db() == nullptr) return false;
  if (index_->position() != seen && !NotesChangeNothing(own_view(), *index_->db())) return false;
  return MissedNothing(own_view(), busy);
}

// `view` has only committed rows, and its triggers have been checked.
Follower::Outcome Follower::CatchUp(const TableView& view, BusyHandler& busy) {
  Statement snapshot = SelectHead(view);
  const uint64_t head = StepHead(snapshot, view.table);
  const bool checked = view.db == connection_ && checked_generation_ == index_->generation();
  const bool was_unlogged = index_->standing().unlogged;
  if (Replay(view, head) && MissedNothing(view, busy)) {
    if (!checked) index_->SetStamp(SchemaStamp::Take(view.db, view.table, index_->file()));
    return kDone;
  }
  if (!was_unlogged) return Load(view, head, busy);
  index_->Close();  // The stored index may be further on.
  return kAgain;
}

// Returns false if the table must be loaded instead.
bool Follower::Replay(const TableView& view, uint64_t head) {
  if (index_->db() == nullptr) return false;
  if (index_->position() == head) return true;
  std::optional<Batch> batch = ChangesSince(view, *index_->db());
  if (!batch) return false;
  // No sync: the shadow table is the durable copy, and the edge table behind it.
  const Status written = index_->WriteNext(batch->SetPosition(head));
  if (written.code() == Code::kInvalidArgument || written.code() == Code::kInUse) Check(written);
  return written.ok();
}

bool Follower::MissedNothing(const TableView& view, BusyHandler& busy) const {
  if (view.db == connection_ && checked_generation_ == index_->generation()) return true;
  const std::optional<SchemaStamp>& stamp = index_->stamp();
  if (stamp && stamp->Covers(view.db, view.table, index_->file())) return true;
  return !FindDifference(view, *index_, busy);
}

Follower::Outcome Follower::Load(const TableView& view, uint64_t head, BusyHandler& busy) {
  index_->Discard();
  LoadOptions options = view.table.settings.ForLoad();
  options.position = head;
  options.progress = busy.Progress();
  const auto read = [&](EdgeSink& sink) { return Guard([&] { ReadAllRows(view, sink); }); };
  const Status loaded = Db::Load(index_->folder(), read, options).status();
  // Another process can load first, or move the new index on.
  if (loaded.code() != Code::kAlreadyExists) Check(loaded);
  index_->Follow(head, view.table.settings.open, busy);
  if (index_->db() == nullptr) {
    Check(loaded);
    Fail(Code::kInUse, "{} is in use: another process is loading it", index_->folder());
  }
  if (!loaded.ok() || index_->position() != head) return kAgain;
  index_->SetStamp(SchemaStamp::Take(view.db, view.table, index_->file()));
  return kDone;
}

void Follower::Verify() {
  std::optional<KeyPair> edge;
  Query([&](Db& db, BusyHandler& busy) {
    Check(db.Verify(busy.Progress()));
    index_->mutex().AssumeHeld();
    edge = FindDifference(own_view(), *index_, busy);
  });
  if (!edge) return;
  BusyHandler busy(connection_);
  FollowFile();
  const MutexLock lock(index_->mutex(), busy.Poller());
  index_->SetStamp(std::nullopt);
  Fail(Code::kCorruption,
       "the index differs from {} in the edge from {} to {}, through a change that no trigger saw; "
       "run {}",
       Excerpt(definition_.edges), Excerpt(edge->source.ToString()),
       Excerpt(edge->target.ToString()), definition_.RebuildCommand());
}

// The stored index must have all that is trimmed, or its next opener loads the table again.
void Follower::Trim() {
  BusyHandler busy(connection_);
  Check(busy.WhileInUse([&] {
    FollowFile();
    if (const MutexLock lock(index_->mutex(), busy.Poller()); index_->standing().unlogged)
      index_->Close();
    return Guard([&] { Query([](Db& db, BusyHandler& /*busy*/) { Check(db.Checkpoint()); }); });
  }));
  // A trigger keeps the last row.
  Execute(connection_, "DELETE FROM " + definition_.Qualified(definition_.log()));
}

void Follower::Command(std::string_view command) {
  if (command == "rebuild") {
    head_.reset();
    Install(connection_, definition_);
  } else if (command == "verify") {
    Verify();
  } else if (command == "trim") {
    Trim();
  } else {
    Fail(Code::kInvalidArgument, "{} is not one of the commands trim, rebuild and verify",
         Excerpt(command));
  }
}

}  // namespace rockhop::sqlite
