#include "engine/db/shared_state.h"

namespace rockhop {
namespace {

Meta ReadServable(const Snapshot& snapshot, const Budget& budget) {
  Meta meta = snapshot.ReadMeta();
  budget.Require(fmt::format("an index of {} vertices", meta.graph.vertices),
                 [&](const Budget& other) { return other.CanServe(meta.graph); });
  return meta;
}

GraphState OpenState(const Store& store, const Budget& budget, const ScratchSpace& space,
                     Meta& meta) {
  const std::shared_ptr<const Snapshot> snapshot = store.OpenSnapshot();
  meta = ReadServable(*snapshot, budget);
  return {snapshot, meta, {budget.pages, budget.reader_pages, budget.least_ring}, space};
}

}  // namespace

SharedState::SharedState(const HeldFolder& index, bool read_only, const Environment& settings)
    : environment(settings),
      folder(index, read_only ? FileLock::kShared : FileLock::kExclusive),
      space(settings.ChooseScratch(index, !read_only)),
      store(index, read_only ? Store::Mode::kRead : Store::Mode::kWrite,
            settings.budget.block_cache),
      state(OpenState(store, settings.budget, space, opened)),
      sessions(state, settings.budget.queries, settings.threads) {
  if (read_only) return;
  // A load that was killed at its last step has published the index, but not durably.
  index.files().SyncFolder(index.path());
  if (index.CanListParent()) index.files().SyncFolder(index / "..");
}

}  // namespace rockhop
