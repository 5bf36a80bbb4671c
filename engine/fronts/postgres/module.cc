// What the server calls to load the module and to run its processes.

#include "engine/fronts/postgres/backend/after_commit.h"
#include "engine/fronts/postgres/backend/database_commands.h"
#include "engine/fronts/postgres/backend/live_index.h"
#include "engine/fronts/postgres/backend/utility_hook.h"
#include "engine/fronts/postgres/shared/settings.h"
#include "engine/fronts/postgres/shared/write_clock.h"
#include "engine/fronts/postgres/worker/decoder.h"
#include "engine/fronts/postgres/worker/launcher.h"
#include "engine/fronts/postgres/worker/loader.h"
#include "engine/fronts/postgres/worker/worker.h"

namespace rockhop::postgres {
namespace {

void Initialise() {
  if (IsBinaryUpgrade && !process_shared_preload_libraries_in_progress) return;
  if (!process_shared_preload_libraries_in_progress) {
    Refuse(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
           "add rockhop to shared_preload_libraries, and restart the server");
  }
  DefineSettings();
  Registry::Install();
  WatchCatalogs();
  WatchCommits();
  WatchDrops();
  WatchWrites();
  WatchUtilityStatements();
  LiveIndex::WatchTransactions();
  if (!IsBinaryUpgrade) RegisterLauncher();
}

}  // namespace

extern "C" {

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init() { Enter(Initialise); }

PGDLLEXPORT void _PG_output_plugin_init(OutputPluginCallbacks* callbacks) {
  Enter([&] { Decoder::SetCallbacks(*callbacks); });
}

PGDLLEXPORT void rockhop_worker(Datum /*argument*/) { Enter(RunWorker); }

PGDLLEXPORT void rockhop_loader(Datum /*argument*/) { Enter(RunLoader); }

PGDLLEXPORT void rockhop_launcher(Datum /*argument*/) {
  Enter(RunLauncher);
  proc_exit(1);  // The server starts it again unless it is shutting down.
}

}  // extern "C"

}  // namespace rockhop::postgres
