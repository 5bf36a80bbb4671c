#include "engine/db/core.h"

#include <filesystem>

namespace rockhop {
namespace {

std::string SystemTempFolder() {
  std::error_code error;
  const std::filesystem::path path = std::filesystem::temp_directory_path(error);
  return error ? "/tmp" : path.string();
}

Meta ReadServable(const Store& store, const Budget& budget) {
  Meta meta = store.ReadMeta();
  budget.Require(fmt::format("an index of {} vertices", meta.graph.vertices),
                 [&](const Budget& other) { return other.CanServe(meta.graph); });
  return meta;
}

}  // namespace

Core::Core(const std::string& path, bool read_only, const Environment& settings)
    : environment(settings),
      space(settings.Scratch(read_only ? SystemTempFolder() : path)),
      folder(settings.files, path, !read_only),
      store(settings.files, path, read_only ? Store::Mode::kRead : Store::Mode::kWrite,
            settings.budget.block_cache),
      opened(ReadServable(store, settings.budget)),
      state(store, opened, settings.budget.pages, settings.budget.least_ring, space),
      sessions(state, settings.budget.queries, settings.threads) {
  if (!read_only) RemoveStaleScratch(settings.files, space.folder);
}

}  // namespace rockhop
