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

}  // namespace

Follower::Follower(sqlite3* connection, Definition definition)
    : connection_(connection),
      definition_(std::move(definition)),
      index_(SharedIndex::Of(FileOf(own_view()), definition_.name)) {}

// The folder beside a file that has moved may be another database's by now.
std::unique_lock<std::shared_timed_mutex> Follower::LockIndex(Patience& patience) {
  if (const std::string file = FileOf(own_view()); index_->inherited() || file != index_->file()) {
    index_ = SharedIndex::Of(file, definition_.name);
    checked_generation_ = 0;
  }
  std::unique_lock lock(index_->mutex(), std::defer_lock);
  patience.Acquire(lock);
  return lock;
}

// Rows that are uncommitted here can be rolled back only together with the virtual table.
void Follower::Create() {
  Install(connection_, definition_);
  Statement head = SelectHead(own_view());
  Patience patience(connection_);
  const auto lock = LockIndex(patience);
  Load(own_view(), StepHead(head, definition_), patience);
}

// If the DROP is rolled back, the next query loads the table again.
void Follower::Destroy() {
  head_.reset();
  Patience patience(connection_);
  const auto lock = LockIndex(patience);
  index_->Destroy(patience);
  Uninstall(connection_, definition_);
}

void Follower::Query(const std::function<void(Db&, Patience&)>& query) {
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
  Patience patience(connection_);
  if (!index_->inherited()) {
    std::shared_lock lock(index_->mutex(), std::defer_lock);
    patience.Acquire(lock);
    if (index_->position() == seen && index_->generation() == checked_generation_) {
      return query(*index_->db(), patience);
    }
  }
  const auto lock = LockIndex(patience);
  Synchronise(seen, patience);
  checked_generation_ = index_->generation();
  query(*index_->db(), patience);
}

// Only committed rows may reach the index, and it must never go back for a reader with an old
// snapshot. So unless this connection is plainly a reader that is not behind the index, a second
// connection reads what is committed now.
void Follower::Synchronise(uint64_t seen, Patience& patience) {
  index_->Open(definition_.settings.open, patience);
  const bool writing = IsWriting(own_view());
  const bool has_file = !index_->file().empty();
  if (!writing && (index_->position() <= seen || !has_file)) return CatchUp(own_view(), patience);

  if (HasWhatIsSeen(seen, patience)) return;
  if (has_file) {
    const Status status = Guard([&] { CatchUpWithCommitted(patience); });
    if (status.ok() && HasWhatIsSeen(seen, patience)) return;
    // The second connection cannot read beside an exclusive lock, and then there is no other
    // reader.
    if (!writing && status.code() == Code::kInUse) return CatchUp(own_view(), patience);
    if (status.code() != Code::kInUse) Check(status);
  }
  if (writing) {
    Fail(Code::kInvalidArgument,
         "{} has changes that are not committed, or cannot be shown to be; commit before querying "
         "{}",
         Excerpt(definition_.edges), Excerpt(definition_.name));
  }
  Fail(Code::kInUse,
       "the index has moved past this transaction's snapshot; end the transaction and query again");
}

// A pair is noted before its row changes, so a user's BEFORE trigger that queries finds it noted.
bool Follower::HasWhatIsSeen(uint64_t seen, Patience& patience) {
  if (index_->db() == nullptr) return false;
  if (index_->position() != seen && !NotesChangeNothing(own_view(), *index_->db())) return false;
  return MissedNothing(own_view(), patience);
}

void Follower::CatchUpWithCommitted(Patience& patience) {
  sqlite3* opened = nullptr;
  sqlite3_open_v2(index_->file().c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_PRIVATECACHE,
                  VfsOf(own_view()));
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> reader(opened, sqlite3_close_v2);
  if (!reader) throw std::bad_alloc();
  // Without a write-ahead log, whoever locks it out is this connection, or is waiting for it.
  patience.Watch(reader.get(), UsesWal(own_view()));
  Definition table = definition_;
  table.schema = "main";
  Execute(reader.get(), "BEGIN");
  CheckInstalled(reader.get(), table);
  CatchUp({reader.get(), table}, patience);
}

// `view` has only committed rows, and its triggers have been checked.
void Follower::CatchUp(const TableView& view, Patience& patience) {
  Statement snapshot = SelectHead(view);
  const uint64_t head = StepHead(snapshot, view.table);
  const bool checked = view.db == connection_ && checked_generation_ == index_->generation();
  if (!Replay(view, head) || !MissedNothing(view, patience)) return Load(view, head, patience);
  if (!checked) index_->SetStamp(SchemaStamp::Take(view.db, view.table, index_->file()));
}

// Returns false if the table must be loaded instead.
bool Follower::Replay(const TableView& view, uint64_t head) {
  if (index_->db() == nullptr) return false;
  if (index_->position() == head) return true;
  std::optional<Batch> batch = ChangesSince(view, *index_->db());
  if (!batch) return false;
  // No sync: the shadow table is the durable copy, and the edge table behind it.
  const Status written = index_->db()->Write(batch->SetPosition(head), {.sync = false}).status();
  if (written.code() == Code::kInvalidArgument) Check(written);
  return written.ok();
}

bool Follower::MissedNothing(const TableView& view, Patience& patience) const {
  if (view.db == connection_ && checked_generation_ == index_->generation()) return true;
  const std::optional<SchemaStamp>& stamp = index_->stamp();
  if (stamp && stamp->Covers(view.db, view.table, index_->file())) return true;
  return !FindDifference(view, *index_, patience);
}

void Follower::Load(const TableView& view, uint64_t head, Patience& patience) {
  index_->Destroy(patience);
  LoadOptions options = view.table.settings.ForLoad();
  options.position = head;
  options.progress = patience.Progress();
  const auto read = [&](EdgeSink& sink) { return Guard([&] { ReadAllRows(view, sink); }); };
  Check(Db::Load(index_->folder(), read, options));
  index_->Open(view.table.settings.open, patience);
  // Another process can have had the folder in between.
  if (index_->position() != head) Fail(Code::kInUse, "{} is in use", index_->folder());
  index_->SetStamp(SchemaStamp::Take(view.db, view.table, index_->file()));
}

void Follower::Verify() {
  std::optional<KeyPair> edge;
  Query([&](Db& db, Patience& patience) {
    Check(db.Verify(patience.Progress()));
    edge = FindDifference(own_view(), *index_, patience);
  });
  if (!edge) return;
  Patience patience(connection_);
  const auto lock = LockIndex(patience);
  index_->SetStamp(std::nullopt);
  Fail(Code::kCorruption,
       "the index differs from {} in the edge from {} to {}, through a change that no trigger saw; "
       "run {}",
       Excerpt(definition_.edges), Excerpt(edge->source.ToString()),
       Excerpt(edge->target.ToString()), definition_.RebuildCommand());
}

void Follower::Command(std::string_view command) {
  if (command == "rebuild") {
    head_.reset();
    Install(connection_, definition_);
  } else if (command == "verify") {
    Verify();
  } else if (command == "trim") {
    Query([](Db& db, Patience& /*patience*/) { Check(db.Checkpoint()); });
    // A trigger keeps the last row.
    Execute(connection_, "DELETE FROM " + definition_.Qualified(definition_.log()));
  } else {
    Fail(Code::kInvalidArgument, "{} is not one of the commands trim, rebuild and verify",
         Excerpt(command));
  }
}

}  // namespace rockhop::sqlite
