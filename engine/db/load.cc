#include <chrono>

#include "engine/db/database.h"
#include "engine/db/folder/new_folder.h"
#include "engine/db/folder/replacement.h"
#include "engine/load/index_plan.h"
#include "engine/load/labels/bulk_labels.h"
#include "engine/load/loader.h"

namespace rockhop {
namespace {

LoadSummary Build(const Files& files, const std::string& path, const EdgeSource& edges,
                  const LoadOptions& options, const Environment& environment) {
  NewIndexFolder folder(files, path);
  Reporter reporter(options.progress);
  const Workspace work{environment.budget.bulk, environment.threads,
                       environment.ChooseScratch(folder.held(), true), &reporter};
  DiskCheck disk;
  if (options.check_disk) {
    disk =
        DiskCheck(folder.held(), HeldFolder(work.space.files, work.space.folder), environment.note);
  }

  const auto admit = [&](const GraphInfo& info) { return environment.budget.AdmitLoad(info); };
  LoadSummary summary;
  Meta meta;
  meta.graph.options = static_cast<const IndexOptions&>(options);
  meta.graph.position = options.position;
  {
    Store store(folder.held(), Store::Mode::kCreate, kLoadCacheShare.Of(environment.budget.total));
    summary = LoadStore(store, edges, meta, work, disk, admit);
    meta = Meta::Read(*store.OpenCheckpoint());
  }
  summary.disk_bytes = folder.held().files().TreeSize(folder.held().path());
  folder.Finish(meta);
  return summary;
}

}  // namespace

LoadSummary LoadIndex(const std::string& path, const EdgeSource& edges, const LoadOptions& options,
                      const Environment& environment) {
  const auto start = std::chrono::steady_clock::now();
  CheckLandmarkOptions(options.landmarks);
  LoadSummary summary;
  if (options.overwrite && environment.files.Exists(fmt::format("{}/{}", path, kIdentityFile))) {
    Replacement replacement(environment.files, path);
    summary = Build(replacement.files(), replacement.path(), edges, options, environment);
    replacement.Swap();
  } else {
    summary = Build(environment.files, path, edges, options, environment);
  }
  summary.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return summary;
}

Result<LoadSummary> Db::Load(const std::string& path, const EdgeSource& edges,
                             const LoadOptions& options) {
  return Guard([&] { return LoadIndex(path, edges, options, Environment(options)); });
}

Status Db::Destroy(const std::string& path) {
  return Guard([&] { DestroyIndex(Files(), path); });
}

Status Db::Create(const std::string& path, const IndexOptions& options) {
  LoadOptions load;
  static_cast<IndexOptions&>(load) = options;
  load.memory = Budget::kLeast;
  return Load(
             path, [](EdgeSink& /*sink*/) { return Status(); }, load)
      .status();
}

}  // namespace rockhop
