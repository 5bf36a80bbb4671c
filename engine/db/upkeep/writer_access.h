#ifndef ROCKHOP_ENGINE_DB_UPKEEP_WRITER_ACCESS_H_
#define ROCKHOP_ENGINE_DB_UPKEEP_WRITER_ACCESS_H_

#include <functional>

#include "engine/db/write/committer.h"

namespace rockhop {

// Runs a step of upkeep while no commit does. It throws if the step does, or if there is no writer.
using WriterAccess = std::function<void(const std::function<void(Committer&)>& step)>;

// The last version, for a thread that reads it while commits go on.
class FrozenGraph {
 public:
  explicit FrozenGraph(SharedState& shared, PageAccess::Role role)
      : versions_(shared.versions), graph_(shared.cache, role), version_(versions_.Acquire([] {})) {
    graph_.Bind(static_cast<const GraphState&>(*version_->state), version_->era);
  }
  FrozenGraph(const FrozenGraph&) = delete;
  ~FrozenGraph() {
    graph_.End();
    versions_.Release(version_);
  }

  PagedGraph& graph() { return graph_; }

 private:
  Versions& versions_;
  PagedGraph graph_;
  const Versions::Handle version_;
};

// Makes later writes fail, if there still is a writer.
inline void RefuseWrites(const WriterAccess& writer, const Status& cause) {
  static_cast<void>(Guard([&] { writer([&](Committer& committer) { committer.Refuse(cause); }); }));
}

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_UPKEEP_WRITER_ACCESS_H_
