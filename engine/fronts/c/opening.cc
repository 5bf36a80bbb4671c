// The C API: options, and making and opening an index.

#include <cstring>

#include "engine/base/arrow_owner.h"
#include "engine/fronts/c/handles.h"
#include "rockhop/reader.h"

using namespace rockhop;     // NOLINT(google-build-using-namespace)
using namespace rockhop::c;  // NOLINT(google-build-using-namespace)

namespace {

void Load(const char* path, const rockhop_options* options, const EdgeSource& edges) {
  LoadOptions load = Of(options).settings.ForLoad();
  load.progress = Cancelling(options);
  Check(Db::Load(Given(path), edges, load));
}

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

int rockhop_options_set_avoid(rockhop_options* options, const rockhop_key* keys, size_t count) {
  return Call([&] { Given(options)->settings.conditions.avoid = Of(keys, count); });
}

int rockhop_options_set_avoid_edges(rockhop_options* options, const rockhop_key* sources,
                                    const rockhop_key* targets, size_t count) {
  return Call(
      [&] { Given(options)->settings.conditions.avoid_edges = Of(sources, targets, count); });
}

void rockhop_options_set_keep(rockhop_options* options,
                              int (*keep)(void*, rockhop_key, rockhop_key), void* context) {
  if (options == nullptr) return;
  Conditions& conditions = options->settings.conditions;
  conditions.keep = nullptr;
  if (keep == nullptr) return;
  conditions.keep = [=](const Key& source, const Key& target) {
    const int kept = keep(context, ToC(source), ToC(target));
    GoOn(std::min(kept, 0));
    return kept != 0;
  };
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
    const std::vector<std::string> paths = PathsOf(files, count);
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

}  // extern "C"
