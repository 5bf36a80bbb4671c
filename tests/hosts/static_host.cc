// A host that never closes its index: the object is static, and is destroyed after RocksDB's own.

#include <rockhop/db.h>

namespace {
std::unique_ptr<rockhop::Db> db;
}  // namespace

int main() {
  if (!rockhop::Db::Create("index").ok()) return 1;
  auto opened = rockhop::Db::Open("index");
  if (!opened.ok()) return 1;
  db = *std::move(opened);
  for (int v = 1; v <= 20; ++v) {
    if (!db->Checkpoint().ok() || !db->Write(rockhop::Batch().InsertEdge(0, v)).ok()) return 1;
  }
}
