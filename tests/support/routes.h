// The questions about routes, held to plain searches of the model with the conditions applied.

#ifndef ROCKHOP_TESTS_SUPPORT_ROUTES_H_
#define ROCKHOP_TESTS_SUPPORT_ROUTES_H_

#include "tests/support/questions.h"

namespace rockhop::test {

class RouteChecker {
 public:
  explicit RouteChecker(Random& random) : random_(random) {}

  // Asks each question about a few random pairs, each under random conditions.
  void ExpectAll(Db& db, const Model& model, int pairs);

  // The pairs so far whose conditions made the way longer, and left none.
  int detours() const { return detours_; }
  int cut_off() const { return cut_off_; }

 private:
  std::string Pick() { return keys_[random_() % keys_.size()]; }
  Conditions RandomConditions(const std::vector<Key>& path);
  void ExpectBetween(Db& db, const Model& model, const std::string& source,
                     const std::string& target, const QueryOptions& options);
  void ExpectAround(Db& db, const Model& model, const QueryOptions& options);

  Random& random_;
  std::vector<std::string> keys_;
  int detours_ = 0;
  int cut_off_ = 0;
};

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_SUPPORT_ROUTES_H_
