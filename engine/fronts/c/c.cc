#include "rockhop/c.h"

#include <cstring>

#include "engine/base/arrow_owner.h"
#include "engine/base/error.h"
#include "engine/base/settings.h"
#include "engine/base/text.h"
#include "rockhop/db.h"
#include "rockhop/reader.h"

// NOLINTBEGIN(readability-identifier-naming)
struct rockhop_db {
  std::shared_ptr<rockhop::Db> db;
};

struct rockhop_options {
  rockhop::Settings settings;
  std::function<bool()> cancelled;
};

struct rockhop_batch {
  rockhop::Batch batch;
};

struct rockhop_sink {
  rockhop::EdgeSink& sink;
  rockhop::Status failure;
};
// NOLINTEND(readability-identifier-naming)

namespace {

using namespace rockhop;  // NOLINT(google-build-using-namespace)

static_assert(ROCKHOP_INTERNAL == static_cast<int>(Code::kInternal) &&
              ROCKHOP_BEYOND == int{Answer::kBeyond});

std::string& LastError() {
  thread_local std::string message;
  return message;
}

template <class Work>
int Call(Work work) {
  const Status status = Guard(work);
  if (!status.ok()) LastError() = status.message();
  return static_cast<int>(status.code());
}

template <class T>
T* Given(T* pointer) {
  if (pointer == nullptr) Fail(Code::kInvalidArgument, "a required argument is NULL");
  return pointer;
}

void GoOn(int result) {
  if (result != 0) Fail(Code::kCancelled, "a callback asked to stop");
}

// A copy, because a callback may close and free `db` during the call.
std::shared_ptr<Db> Of(rockhop_db* db) { return Given(db)->db; }

const rockhop_options& Of(const rockhop_options* options) {
  static const auto* const defaults = new rockhop_options;
  return options != nullptr ? *options : *defaults;
}

Key Of(rockhop_key key) {
  return key.text != nullptr ? Key(std::string_view(key.text, key.size)) : Key(key.integer);
}

std::vector<Key> Of(const rockhop_key* keys, size_t count) {
  std::vector<Key> own(count);
  for (size_t i = 0; i < count; ++i) own[i] = Of(Given(keys)[i]);
  return own;
}

rockhop_key ToC(const Key& key) {
  return {key.is_integer() ? nullptr : key.text().c_str(), key.text().size(), key.integer()};
}

rockhop_answer ToC(const Answer& answer) { return {answer.kind, answer.length.micros()}; }

void ToC(const std::vector<Answer>& answers, rockhop_answer* out) {
  for (size_t i = 0; i < answers.size(); ++i) Given(out)[i] = ToC(answers[i]);
}

QueryOptions Querying(const rockhop_options* options) {
  const Settings& settings = Of(options).settings;
  QueryOptions query{settings.max, std::nullopt, Of(options).cancelled, settings.limit};
  if (settings.timeout) query.deadline = std::chrono::steady_clock::now() + *settings.timeout;
  return query;
}

ProgressCallback Cancelling(const rockhop_options* options) {
  if (!Of(options).cancelled) return {};
  return [options](const Progress& /*progress*/) { return !options->cancelled(); };
}

void Load(const char* path, const rockhop_options* options, const EdgeSource& edges) {
  LoadOptions load = Of(options).settings.ForLoad();
  load.progress = Cancelling(options);
  Check(Db::Load(Given(path), edges, load));
}

Follow Following(int incoming) { return incoming != 0 ? Follow::kIncoming : Follow::kOutgoing; }

// open(db, options) returns a stream, and visit(row) what a callback does.
template <class Open, class Visit>
int VisitRows(rockhop_db* db, const rockhop_options* options, Open open, Visit visit) {
  return Call([&] {
    const std::shared_ptr<Db> held = Of(db);
    const QueryOptions query = Querying(options);
    const auto go_on = [&](const auto& row) { return Guard([&] { GoOn(visit(row)); }); };
    Check(ForEachRow(open(*held, query), go_on, query));
  });
}

class VisitingSink final : public EdgeSink {
 public:
  explicit VisitingSink(std::function<int(rockhop_key, rockhop_key, uint64_t)> visit)
      : visit_(std::move(visit)) {}

  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    return Guard([&] { GoOn(visit_(ToC(source), ToC(target), weight.micros())); });
  }
  Status AddVertex(const Key& key) override { return AddEdge(key, key, {}); }

 private:
  std::function<int(rockhop_key, rockhop_key, uint64_t)> visit_;
};

}  // namespace

extern "C" {

const char* rockhop_error_message(void) { return LastError().c_str(); }
const char* rockhop_version(void) { return Version(); }

rockhop_key rockhop_integer(uint64_t integer) { return {nullptr, 0, integer}; }
rockhop_key rockhop_text(const char* terminated) {
  return terminated != nullptr ? rockhop_key{terminated, std::strlen(terminated), 0}
                               : rockhop_key{"", 0, 0};
}

rockhop_options* rockhop_options_new(void) { return new (std::nothrow) rockhop_options; }
void rockhop_options_free(rockhop_options* options) { delete options; }

int rockhop_options_set(rockhop_options* options, const char* name, const char* value) {
  return Call([&] { Given(options)->settings.Set(Given(name), Given(value)); });
}

void rockhop_options_set_cancel(rockhop_options* options, int (*cancelled)(void*), void* context) {
  if (options == nullptr) return;
  options->cancelled = nullptr;
  if (cancelled != nullptr) options->cancelled = [=] { return cancelled(context) != 0; };
}

void rockhop_options_set_note(rockhop_options* options, void (*note)(void*, const char*),
                              void* context) {
  if (options == nullptr) return;
  NoteCallback& callback = options->settings.open.note;
  callback = nullptr;
  if (note != nullptr) {
    callback = [=](std::string_view line) { note(context, std::string(line).c_str()); };
  }
}

int rockhop_load(const char* path, const rockhop_options* options,
                 int (*produce)(void*, rockhop_sink*), void* context) {
  return Call([&] {
    Load(path, options, [&](EdgeSink& sink) {
      rockhop_sink handle{sink, {}};
      const int result = Given(produce)(context, &handle);
      if (handle.failure.ok()) GoOn(result);
      return handle.failure;
    });
  });
}

int rockhop_sink_edge(rockhop_sink* sink, rockhop_key source, rockhop_key target, uint64_t weight) {
  return Call([&] {
    EdgeSink& edges = Given(sink)->sink;
    Check(sink->failure = edges.AddEdge(Of(source), Of(target), Length::Micros(weight)));
  });
}

int rockhop_sink_vertex(rockhop_sink* sink, rockhop_key key) {
  return Call([&] {
    EdgeSink& edges = Given(sink)->sink;
    Check(sink->failure = edges.AddVertex(Of(key)));
  });
}

int rockhop_load_files(const char* path, const rockhop_options* options, const char* const* files,
                       size_t count) {
  return Call([&] {
    std::vector<std::string> paths;
    for (size_t i = 0; i < count; ++i) paths.emplace_back(Given(Given(files)[i]));
    Load(path, options,
         [&](EdgeSink& sink) { return ReadEdges(paths, Of(options).settings.ForRead(), sink); });
  });
}

int rockhop_load_arrow(const char* path, const rockhop_options* options, ArrowArrayStream* stream) {
  return Call([&] {
    ArrowOwner<ArrowArrayStream> owned(*Given(stream));
    Load(path, options,
         [&](EdgeSink& sink) { return ReadArrow(&*owned, Of(options).settings.ForRead(), sink); });
  });
}

int rockhop_create(const char* path, const rockhop_options* options) {
  return rockhop_load_files(path, options, nullptr, 0);
}

int rockhop_destroy(const char* path) {
  return Call([&] { Check(Db::Destroy(Given(path))); });
}

int rockhop_open(const char* path, const rockhop_options* options, rockhop_db** db) {
  return Call([&] {
    *Given(db) = nullptr;
    *db = new rockhop_db{Check(Db::Open(Given(path), Of(options).settings.open))};
  });
}

int rockhop_close(rockhop_db* db) {
  const std::unique_ptr<rockhop_db> owned(db);
  return db != nullptr ? Call([&] { Check(db->db->Close()); }) : ROCKHOP_OK;
}

int rockhop_distance(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                     rockhop_key target, rockhop_answer* answer) {
  return Call([&] {
    *Given(answer) = ToC(Check(Of(db)->Distance(Of(source), Of(target), Querying(options))));
  });
}

int rockhop_distances(rockhop_db* db, const rockhop_options* options, const rockhop_key* sources,
                      const rockhop_key* targets, size_t count, rockhop_answer* answers) {
  return Call([&] {
    std::vector<KeyPair> pairs(count);
    for (size_t i = 0; i < count; ++i) pairs[i] = {Of(Given(sources)[i]), Of(Given(targets)[i])};
    ToC(Check(Of(db)->Distances(pairs, Querying(options))), answers);
  });
}

int rockhop_distances_from(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                           const rockhop_key* targets, size_t count, rockhop_answer* answers) {
  return Call([&] {
    ToC(Check(Of(db)->DistancesFrom(Of(source), Of(targets, count), Querying(options))), answers);
  });
}

int rockhop_path(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                 rockhop_key target, rockhop_answer* answer, int (*visit)(void*, rockhop_key),
                 void* context) {
  return Call([&] {
    const Path path = Check(Of(db)->ShortestPath(Of(source), Of(target), Querying(options)));
    *Given(answer) = ToC(path.answer);
    for (const Key& key : path.keys) GoOn(Given(visit)(context, ToC(key)));
  });
}

int rockhop_bounds(rockhop_db* db, rockhop_key source, rockhop_key target, uint64_t* lower,
                   uint64_t* upper) {
  return Call([&] {
    const Bounds bounds = Check(Of(db)->DistanceBounds(Of(source), Of(target)));
    *Given(lower) = bounds.lower ? bounds.lower->micros() : ROCKHOP_INFINITE;
    *Given(upper) = bounds.upper ? bounds.upper->micros() : ROCKHOP_INFINITE;
  });
}

int rockhop_contains(rockhop_db* db, rockhop_key key, int* present) {
  return Call([&] { *Given(present) = Check(Of(db)->Contains(Of(key))) ? 1 : 0; });
}

int rockhop_degree(rockhop_db* db, rockhop_key key, int incoming, uint64_t* degree) {
  return Call([&] { *Given(degree) = Check(Of(db)->Degree(Of(key), Following(incoming))); });
}

int rockhop_neighbours(rockhop_db* db, rockhop_key key, int incoming,
                       int (*visit)(void*, rockhop_key, uint64_t), void* context) {
  return Call([&] {
    for (const Neighbour& neighbour : Check(Of(db)->Neighbours(Of(key), Following(incoming)))) {
      GoOn(Given(visit)(context, ToC(neighbour.key), neighbour.weight.micros()));
    }
  });
}

int rockhop_paths(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                  rockhop_key target, int (*visit)(void*, const rockhop_key*, size_t),
                  void* context) {
  std::vector<rockhop_key> keys;
  return VisitRows(
      db, options,
      [&](Db& index, const QueryOptions& query) {
        return index.ShortestPaths(Of(source), Of(target), query);
      },
      [&](const std::vector<Key>& path) {
        keys.clear();
        for (const Key& key : path) keys.push_back(ToC(key));
        return Given(visit)(context, keys.data(), keys.size());
      });
}

int rockhop_count_paths(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                        rockhop_key target, uint64_t* count) {
  return Call([&] {
    *Given(count) = Check(Of(db)->CountShortestPaths(Of(source), Of(target), Querying(options)));
  });
}

int rockhop_within(rockhop_db* db, const rockhop_options* options, rockhop_key centre,
                   uint64_t distance, int incoming, int (*visit)(void*, rockhop_key, uint64_t),
                   void* context) {
  return VisitRows(
      db, options,
      [&](Db& index, const QueryOptions& query) {
        return index.Within(Of(centre), Length::Micros(distance), Following(incoming), query);
      },
      [&](const KeyDistance& row) {
        return Given(visit)(context, ToC(row.key), row.distance.micros());
      });
}

int rockhop_nearest(rockhop_db* db, const rockhop_options* options, rockhop_key source,
                    const rockhop_key* targets, size_t count, size_t k,
                    int (*visit)(void*, rockhop_key, uint64_t), void* context) {
  return Call([&] {
    for (const KeyDistance& row :
         Check(Of(db)->Nearest(Of(source), Of(targets, count), k, Querying(options)))) {
      GoOn(Given(visit)(context, ToC(row.key), row.distance.micros()));
    }
  });
}

int rockhop_matrix(rockhop_db* db, const rockhop_options* options, const rockhop_key* sources,
                   size_t source_count, const rockhop_key* targets, size_t target_count,
                   rockhop_answer* answers) {
  const auto open = [&](Db& index, QueryOptions query) {
    query.limit.reset();
    return index.Matrix(Of(sources, source_count), Of(targets, target_count), query);
  };
  return VisitRows(db, options, open, [&](const Answer& answer) {
    *Given(answers++) = ToC(answer);
    return 0;
  });
}

int rockhop_vertices(rockhop_db* db, const rockhop_options* options,
                     int (*visit)(void*, rockhop_key), void* context) {
  return VisitRows(
      db, options, [](Db& index, const QueryOptions& query) { return index.Vertices(query); },
      [&](const Key& key) { return Given(visit)(context, ToC(key)); });
}

int rockhop_edges(rockhop_db* db, const rockhop_options* options,
                  int (*visit)(void*, rockhop_key, rockhop_key, uint64_t), void* context) {
  return VisitRows(
      db, options, [](Db& index, const QueryOptions& query) { return index.Edges(query); },
      [&](const KeyEdge& edge) {
        return Given(visit)(context, ToC(edge.source), ToC(edge.target), edge.weight.micros());
      });
}

rockhop_batch* rockhop_batch_new(void) { return new (std::nothrow) rockhop_batch; }
void rockhop_batch_free(rockhop_batch* batch) { delete batch; }
void rockhop_batch_clear(rockhop_batch* batch) {
  if (batch != nullptr) batch->batch.Clear();
}

int rockhop_batch_insert_edge(rockhop_batch* batch, rockhop_key source, rockhop_key target,
                              uint64_t weight) {
  return Call([&] {
    Check(Given(batch)->batch.InsertEdge(Of(source), Of(target), Length::Micros(weight)).status());
  });
}

int rockhop_batch_insert_vertex(rockhop_batch* batch, rockhop_key key) {
  return Call([&] { Check(Given(batch)->batch.InsertVertex(Of(key)).status()); });
}

int rockhop_batch_remove_edge(rockhop_batch* batch, rockhop_key source, rockhop_key target) {
  return Call([&] { Check(Given(batch)->batch.RemoveEdge(Of(source), Of(target)).status()); });
}

int rockhop_batch_remove_vertex(rockhop_batch* batch, rockhop_key key) {
  return Call([&] { Check(Given(batch)->batch.RemoveVertex(Of(key)).status()); });
}

int rockhop_batch_set_position(rockhop_batch* batch, uint64_t position) {
  return Call([&] { Check(Given(batch)->batch.SetPosition(position).status()); });
}

int rockhop_write(rockhop_db* db, const rockhop_options* options, const rockhop_batch* batch,
                  int* applied) {
  return Call([&] {
    const bool done = Check(Of(db)->Write(Given(batch)->batch, Of(options).settings.write));
    if (applied != nullptr) *applied = done ? 1 : 0;
  });
}

uint64_t rockhop_position(const rockhop_db* db) { return db != nullptr ? db->db->Position() : 0; }

int rockhop_checkpoint(rockhop_db* db) {
  return Call([&] { Check(Of(db)->Checkpoint()); });
}

int rockhop_backup(rockhop_db* db, const char* path) {
  return Call([&] { Check(Of(db)->Backup(Given(path))); });
}

int rockhop_rebuild(rockhop_db* db, const rockhop_options* options) {
  return Call(
      [&] { Check(Of(db)->Rebuild(Of(options).settings.ForRebuild(), Cancelling(options))); });
}

int rockhop_verify(rockhop_db* db) {
  return Call([&] { Check(Of(db)->Verify()); });
}

int rockhop_export(rockhop_db* db, int (*visit)(void*, rockhop_key, rockhop_key, uint64_t),
                   void* context) {
  return Call([&] {
    VisitingSink sink([&](rockhop_key source, rockhop_key target, uint64_t weight) {
      return Given(visit)(context, source, target, weight);
    });
    Check(Of(db)->Export(sink));
  });
}

int rockhop_stat(rockhop_db* db, const char* name, uint64_t* value) {
  return Call([&] {
    Figures figures = FiguresOf(Of(db)->GetCounters(), Of(db)->GetRecovery());
    if (!figures.contains(Given(name))) figures = FiguresOf(Check(Of(db)->GetStats()));
    if (!figures.contains(name))
      Fail(Code::kInvalidArgument, "there is no figure {}", Excerpt(name));
    *Given(value) = figures.at(name);
  });
}

}  // extern "C"
