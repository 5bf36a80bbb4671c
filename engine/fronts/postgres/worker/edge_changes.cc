#include "engine/fronts/postgres/worker/edge_changes.h"

#include "engine/fronts/postgres/worker/edge_row.h"
#include "engine/fronts/sql/edge_rules.h"

namespace rockhop::postgres {

bool EdgeChanges::KeyOrder::operator()(const Key& a, const Key& b) const {
  if (a.is_integer() != b.is_integer()) return a.is_integer();
  return a.is_integer() ? a.integer() < b.integer() : a.text() < b.text();
}

bool EdgeChanges::KeyOrder::operator()(const KeyPair& a, const KeyPair& b) const {
  return a.source == b.source ? (*this)(a.target, b.target) : (*this)(a.source, b.source);
}

KeyPair EdgeChanges::InOrder(const KeyPair& ends) const {
  if (directed_ || KeyOrder()(ends.source, ends.target)) return ends;
  return {ends.target, ends.source};
}

void EdgeChanges::Add(const Change& change) {
  // For a removal and an insertion, and for the copies that the look-up makes.
  constexpr size_t kCostPerRecheck = 768;
  constexpr size_t kCostPerKeyByte = 8;
  const auto& [source, target] = change.ends;
  if (change.kind == Change::kInsert) {
    batch_.InsertEdge(source, target, change.weight);
  } else if (rechecks_.try_emplace(InOrder(change.ends)).second) {
    recheck_cost_ +=
        kCostPerRecheck + kCostPerKeyByte * (source.text().size() + target.text().size());
  }
}

std::optional<Batch> EdgeChanges::Take(EdgeTables& tables, const EdgeTables::Visit& report) {
  Batch batch = std::exchange(batch_, {});
  auto rechecks = std::exchange(rechecks_, {});
  recheck_cost_ = 0;
  if (rechecks.empty()) return batch;

  std::vector<KeyPair> edges;
  edges.reserve(rechecks.size());
  for (const auto& recheck : rechecks) edges.push_back(recheck.first);
  const auto lower = [&](const KeyPair& ends, const Result<Length>& weight) {
    const auto recheck = rechecks.find(InOrder(ends));
    if (recheck == rechecks.end()) return;
    if (!weight.ok()) return report(ends, weight);
    sql::AddRow(recheck->second, *weight);
  };
  if (!tables.ReadEdges(edges, lower)) return std::nullopt;

  const auto indexed =
      tables.shape().weighted() ? sql::Indexed::kMayBeLighter : sql::Indexed::kNoLighter;
  for (const auto& [ends, weight] : rechecks) sql::SetEdge(batch, ends, weight, indexed);
  return batch;
}

}  // namespace rockhop::postgres
