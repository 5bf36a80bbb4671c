// The questions beyond one distance, held to plain searches of the model.

#ifndef ROCKHOP_TESTS_SUPPORT_QUESTIONS_H_
#define ROCKHOP_TESTS_SUPPORT_QUESTIONS_H_

#include <set>
#include <string>
#include <vector>

#include "tests/support/harness.h"

namespace rockhop::test {

using Route = std::vector<std::string>;

template <class Row>
std::vector<Row> Drain(NewStream<Row> stream) {
  std::vector<Row> rows;
  Check(ForEachRow(std::move(stream), [&](const Row& row) {
    rows.push_back(row);
    return Status();
  }));
  return rows;
}

std::multiset<Route> Routes(const std::vector<std::vector<Key>>& paths);

// That `rows` are the `count` nearest of `reach`, each once, in order.
void ExpectNearestOf(const Reach& reach, size_t count, const std::vector<KeyDistance>& rows);

// Returns their number, or 0 if they are too many to check.
size_t ExpectAllShortestPaths(Db& db, const Model& model, const std::string& source,
                              const std::string& target, QueryOptions options = {});

class QuestionChecker {
 public:
  explicit QuestionChecker(Random& random) : random_(random) {}

  // Asks some of each: all shortest paths and their number, within, nearest, a matrix, and
  // listings.
  void ExpectAll(Db& db, const Model& model);
  // The pairs so far that had several shortest paths.
  int ties() const { return ties_; }

 private:
  std::string Pick(const std::vector<std::string>& keys) { return keys[random_() % keys.size()]; }
  void ExpectWithin(Db& db, const Model& model, const std::string& centre);
  void ExpectNearest(Db& db, const Model& model, const std::string& source,
                     const std::vector<std::string>& keys);
  void ExpectMatrix(Db& db, const Model& model, const std::vector<std::string>& keys);

  Random& random_;
  int ties_ = 0;
};

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_QUESTIONS_H_
