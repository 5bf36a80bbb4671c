#include "engine/fronts/sqlite/follower.h"

#include <filesystem>
#include <mutex>
#include <random>

#include "engine/base/error.h"
#include "engine/base/text.h"

namespace rockhop::sqlite {
namespace {

std::string_view FileOf(sqlite3* connection, const std::string& schema) {
  const char* file = sqlite3_db_filename(connection, schema.c_str());
  return file != nullptr ? file : "";
}

std::shared_ptr<SharedIndex> Share(std::string_view file, const std::string& table) {
  if (file.empty()) {
    auto index = std::make_shared<SharedIndex>();
    std::random_device random;
    index->folder = std::filesystem::temp_directory_path() /
                    fmt::format("rockhop-sqlite-{:08x}{:08x}", random(), random());
    index->temporary = true;
    return index;
  }
  std::string folder = fmt::format("{}-rockhop-", file);
  for (const char c : Lowercase(table)) {
    folder += IsDigit(c) || c == '_' || (c >= 'a' && c <= 'z')
                  ? std::string(1, c)
                  : fmt::format("%{:02x}", static_cast<uint8_t>(c));
  }
  // The last user closes an index under this lock, so the next does not find it still in use.
  static std::mutex mutex;
  static std::map<std::string, std::pair<SharedIndex, int>> open;
  const std::lock_guard lock(mutex);
  auto& [index, users] = open[folder];
  if (users++ == 0) index.folder = folder;
  return {&index, [folder](SharedIndex* /*index*/) {
            const std::lock_guard closing(mutex);
            if (--open[folder].second == 0) open.erase(folder);
          }};
}

// Stepping it also holds one snapshot of the database until it is reset.
Statement SelectHead(sqlite3* reader, const Definition& table) {
  return {reader, fmt::format("SELECT id << {} | token FROM {} ORDER BY id DESC LIMIT 1",
                              kTokenBits, table.Qualified(table.log()))};
}

uint64_t StepHead(Statement& head) {
  if (!head.Step())
    Fail(Code::kCorruption, "the table of changes is empty; run the 'rebuild' command");
  return head.Integer(0);
}

Length WeightOf(const Statement& row, const Key& source, const Key& target) {
  const Result<Length> weight = ToLength(row.Value(2));
  const Status status = weight.ok() ? weight->ValidateAsWeight() : weight.status();
  if (status.ok()) return *weight;
  Fail(Code::kInvalidArgument, "the row from {} to {} has a bad weight: {}",
       Excerpt(source.ToString()), Excerpt(target.ToString()), status.message());
}

// The least weight among the rows from `source` to `target`. SQL finds candidates, by its own
// affinities and collations, and the keys decide.
void LowerByRows(Statement& rows, const Key& source, const Key& target,
                 std::optional<Length>& weight) {
  const Statement::Use use(rows);
  BindSpellings(rows, 1, source);
  BindSpellings(rows, 4, target);
  while (rows.Step()) {
    if (ToKey(rows.Value(0)) != source || ToKey(rows.Value(1)) != target) continue;
    const Length found = WeightOf(rows, source, target);
    weight = std::min(weight.value_or(found), found);
  }
}

// True only if the index cannot have the edge at less than `weight`, so that inserting it is
// enough. Removing every edge only to put it back would be correct too, and slow.
bool HasNoLighter(Db& db, const Key& source, const Key& target, Length weight) {
  const Answer answer = Check(db.Distance(source, target, {.max = weight}));
  return answer.kind != Answer::kDistance || answer.length == weight;
}

}  // namespace

SharedIndex::~SharedIndex() {
  db.reset();
  if (temporary) static_cast<void>(Db::Destroy(folder));
}

Follower::Follower(sqlite3* connection, Definition definition)
    : connection_(connection),
      definition_(std::move(definition)),
      index_(Share(FileOf(connection, definition_.schema), definition_.name)) {}

// Rows that are uncommitted here can be rolled back only together with the virtual table.
void Follower::Create() {
  definition_.Install(connection_);
  Statement head = SelectHead(connection_, definition_);
  const std::lock_guard lock(index_->mutex);
  Load(connection_, definition_, StepHead(head));
}

// If the DROP is rolled back, the next query loads the table again.
void Follower::Destroy() {
  head_.reset();
  const std::lock_guard lock(index_->mutex);
  index_->db.reset();
  Check(Db::Destroy(index_->folder));
  definition_.Uninstall(connection_);
}

void Follower::Query(const std::function<void(Db&)>& query) {
  if (!head_) {
    head_ = SelectHead(connection_, definition_);
    checked_schema_ = -1;
  }
  const Statement::Use snapshot(*head_);
  const uint64_t seen = StepHead(*head_);
  if (const int schema = sqlite3_stmt_status(head_->get(), SQLITE_STMTSTATUS_REPREPARE, 0);
      schema != checked_schema_) {
    definition_.CheckInstalled(connection_);
    checked_schema_ = schema;
  }
  if (const std::shared_lock lock(index_->mutex); index_->db && index_->db->Position() == seen)
    return query(*index_->db);
  const std::lock_guard lock(index_->mutex);
  Synchronise(seen);
  query(*index_->db);
}

// Only committed rows may reach the index, and it must never go back for a reader with an old
// snapshot. So unless this connection is plainly a reader that is ahead of the index, a second
// connection reads what is committed now.
void Follower::Synchronise(uint64_t seen) {
  if (!index_->db) {
    auto opened = Db::Open(index_->folder, definition_.settings.open);
    const Code code = opened.status().code();
    if (code != Code::kNotFound && code != Code::kCorruption) index_->db = Check(std::move(opened));
  }
  const uint64_t position = index_->db ? index_->db->Position() : 0;
  if (position == seen) return;
  const bool writing =
      sqlite3_txn_state(connection_, definition_.schema.c_str()) == SQLITE_TXN_WRITE;
  const std::string file(FileOf(connection_, definition_.schema));
  if (!writing && (position < seen || file.empty())) return CatchUp(connection_, definition_);

  Status status;
  if (!file.empty()) {
    sqlite3* opened = nullptr;
    sqlite3_open_v2(file.c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_PRIVATECACHE,
                    nullptr);
    const std::unique_ptr<sqlite3, int (*)(sqlite3*)> reader(opened, sqlite3_close_v2);
    Definition table = definition_;
    table.schema = "main";
    status = Guard([&] { CatchUp(reader.get(), table); });
  }
  if (index_->db && index_->db->Position() == seen) return;
  // The second connection cannot read beside an exclusive lock, and then there is no other reader.
  if (!writing && status.code() == Code::kInUse) return CatchUp(connection_, definition_);
  if (status.code() != Code::kInUse) Check(status);
  if (writing) {
    Fail(Code::kInvalidArgument,
         "{} has changes that are not committed, or cannot be shown to be; commit before querying "
         "{}",
         Excerpt(definition_.edges), Excerpt(definition_.name));
  }
  Fail(Code::kInUse,
       "the index has moved past this transaction's snapshot; end the transaction and query again");
}

void Follower::CatchUp(sqlite3* reader, const Definition& table) {
  Statement snapshot = SelectHead(reader, table);
  const uint64_t head = StepHead(snapshot);
  if (!index_->db || !Replay(reader, table, head)) Load(reader, table, head);
}

// Returns false if the changes do not go on from the index's position, or are too many. They are
// one batch because each is read as it is now, which no earlier position describes.
bool Follower::Replay(sqlite3* reader, const Definition& table, uint64_t head) {
  Db& db = *index_->db;
  const uint64_t position = db.Position();
  Statement changes(
      reader,
      fmt::format("SELECT source, target, id, id << {} | token FROM {} WHERE id >= {} ORDER BY id",
                  kTokenBits, table.Qualified(table.log()), position >> kTokenBits));
  if (!changes.Step() || static_cast<uint64_t>(changes.Integer(3)) != position) return false;
  Statement rows(reader,
                 fmt::format("{} WHERE e.{} IN (?1, ?2, ?3) AND e.{} IN (?4, ?5, ?6)",
                             table.SelectEdges(), Quote(table.source), Quote(table.target)));
  Batch batch;
  for (int64_t id = changes.Integer(2); changes.Step();) {
    if (changes.Integer(2) != ++id) return false;
    const std::optional<Key> source = ToKey(changes.Value(0));
    const std::optional<Key> target = ToKey(changes.Value(1));
    if (!source || !target) continue;
    std::optional<Length> weight;
    LowerByRows(rows, *source, *target, weight);
    if (!table.settings.index.directed) LowerByRows(rows, *target, *source, weight);
    if (!weight && !(source->Validate().ok() && target->Validate().ok())) continue;
    if (!weight || (!table.weight.empty() && !HasNoLighter(db, *source, *target, *weight)))
      batch.RemoveEdge(*source, *target);
    if (weight) batch.InsertEdge(*source, *target, *weight);
    if (batch.cost() > db.MaxBatchCost()) return false;
  }
  // No sync: the shadow table is the durable copy, and the edge table behind it.
  const Status written = db.Write(batch.SetPosition(head), {.sync = false}).status();
  if (!written.ok() && written.code() != Code::kInvalidArgument) index_->db.reset();
  Check(written);
  return true;
}

void Follower::Load(sqlite3* reader, const Definition& table, uint64_t head) {
  index_->db.reset();
  Check(Db::Destroy(index_->folder));
  LoadOptions options = table.settings.ForLoad();
  options.position = head;
  const auto read = [&](EdgeSink& sink) {
    for (Statement rows(reader, table.SelectEdges()); rows.Step();) {
      const std::optional<Key> source = ToKey(rows.Value(0));
      const std::optional<Key> target = ToKey(rows.Value(1));
      if (source && target)
        Check(sink.AddEdge(*source, *target,
                           options.weighted ? WeightOf(rows, *source, *target) : Length()));
    }
    return Status();
  };
  Check(Db::Load(index_->folder, read, options));
  index_->db = Check(Db::Open(index_->folder, table.settings.open));
}

void Follower::Command(std::string_view command) {
  if (command == "rebuild") {
    head_.reset();
    return definition_.Install(connection_);
  }
  if (command == "verify") return Query([](Db& db) { Check(db.Verify()); });
  if (command != "trim")
    Fail(Code::kInvalidArgument, "{} is not one of the commands trim, rebuild and verify",
         Excerpt(command));
  Query([](Db& db) { Check(db.Checkpoint()); });
  Execute(connection_, fmt::format("DELETE FROM {}",
                                   definition_.Qualified(definition_.log())));  // But the last row.
}

}  // namespace rockhop::sqlite
