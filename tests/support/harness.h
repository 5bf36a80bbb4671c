// An index beside its model, and the checks that hold one to the other.

#ifndef ROCKHOP_TESTS_SUPPORT_HARNESS_H_
#define ROCKHOP_TESTS_SUPPORT_HARNESS_H_

#include <gtest/gtest.h>

#include <memory>
#include <ostream>
#include <string>

#include "engine/base/error.h"
#include "engine/base/tuning.h"
#include "engine/db/database.h"
#include "tests/support/fault_system.h"
#include "tests/support/folder.h"
#include "tests/support/model.h"
#include "tests/support/tuned.h"

namespace rockhop {

inline void PrintTo(const Answer& answer, std::ostream* out) { *out << answer.ToString(); }
inline void PrintTo(const Key& key, std::ostream* out) { *out << key.ToString(); }

}  // namespace rockhop

namespace rockhop::test {

// Whether `status` has this code, and `words` in its message.
testing::AssertionResult Fails(const Status& status, Code code, std::string_view words = "");

// 1, unless ROCKHOP_TEST_SEED moves the random tests to other graphs.
uint64_t BaseSeed();

Environment Ample(const Files& files);
// A few pages of cache and a few kilobytes for the rest, so that a graph of some hundred vertices
// evicts and spills everywhere.
Environment Tiny(const Files& files, Kind kind);

void LoadModel(const std::string& path, const Model& model, const Environment& environment,
               LandmarkOptions landmarks = {});
Model Exported(Db& db);
// The entries of every vertex, as "vertex landmark distance" by direction.
std::set<std::string> StoredLabels(InspectableDb& db);

// Each entry and each highway distance, against a brute-force reading of the definition. Under a
// hierarchy, each distance in the core's rows.
void ExpectMinimalLabels(InspectableDb& db, const Model& model);
// That `path` has this answer, is as long, follows the model's edges, and repeats no vertex.
void ExpectPath(const Path& path, const Model& model, const std::string& source,
                const std::string& target, Answer truth);
// Every kind of query, from `sources` random vertices to `targets` others each.
void ExpectAnswers(Db& db, const Model& model, size_t sources, size_t targets, Random& random);

// A loaded index in a folder of its own, whose writes also go to the model.
class Harness {
 public:
  explicit Harness(Model graph, LandmarkOptions landmarks = {}, bool tiny = false);

  InspectableDb* operator->() { return db.get(); }
  void Write(const std::vector<Change>& changes);
  void Insert(const Key& u, const Key& v, Length weight = Length::Units(1)) {
    Write({{Change::kInsertEdge, u, v, weight}});
  }
  void Remove(const Key& u, const Key& v) { Write({{Change::kRemoveEdge, u, v}}); }
  std::string Distance(const Key& u, const Key& v, const QueryOptions& query = {}) {
    return Check(db->Distance(u, v, query)).ToString();
  }
  void Reopen();
  // It shares nothing with the writer but the folder, as if it were in another process.
  std::unique_ptr<InspectableDb> OpenReader() const;
  void Kill() { system.Kill(db); }
  // Now and then writes a checkpoint, or reopens the index, or kills it first.
  void Disturb(Random& random);
  // The graph, the labels and a sample of answers.
  void ExpectSound();

  TempFolder folder;
  std::string path = folder / "index";
  FaultSystem system;
  Model model;
  Environment environment;
  Options options;
  std::unique_ptr<InspectableDb> db;
};

// Edges such as "a-b b-c", or "a-b:2.5" with a weight. A word without a dash is a lone vertex.
Model GraphOf(std::string_view edges, Kind kind = {});

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_HARNESS_H_
