// One run of one command.

#ifndef ROCKHOP_ENGINE_FRONTS_CLI_RUN_H_
#define ROCKHOP_ENGINE_FRONTS_CLI_RUN_H_

#include <chrono>
#include <memory>
#include <optional>

#include "engine/base/timing.h"
#include "engine/fronts/cli/arguments.h"
#include "engine/fronts/cli/metrics_file.h"
#include "rockhop/db.h"

namespace rockhop::cli {

class Run {
 public:
  enum Access { kRead, kWrite };

  Run(Arguments arguments, Clock::time_point start);

  const Arguments& args() const { return args_; }
  // Opens the index, and reports what recovery did. The work's time starts here.
  Db& Open(Access access);
  // For reading the input of an index of this kind.
  ReadOptions Reading(const IndexOptions& kind) const;
  // Requires: Open has been called.
  const QueryOptions& Querying() const { return querying_; }
  Follow Following() const { return args_.incoming ? Follow::kIncoming : Follow::kOutgoing; }
  void Count(uint64_t operations) { operations_ += operations; }

  // Runs the command, closes the index, prints any error and the timing, and returns the status.
  int Execute(void (*command)(Run&));

 private:
  void ReadConditions();
  void FinishUpkeep();

  Arguments args_;
  QueryOptions querying_;
  std::unique_ptr<Db> db_;
  std::optional<MetricsFile> metrics_file_;
  Clock::time_point start_;
  Clock::time_point opened_ = Clock::now();
  uint64_t operations_ = 0;
};

// The commands. Each throws an Error if it fails.
void Load(Run& run);
void Create(Run& run);
void Destroy(Run& run);
void Generate(Run& run);
void Distance(Run& run);
void ShowPath(Run& run);
void ShowCycle(Run& run);
void ShowWithin(Run& run);
void ShowNearest(Run& run);
void ShowMatrix(Run& run);
void ShowNeighbours(Run& run);
void ShowDegree(Run& run);
void ChangeGraph(Run& run);  // insert, remove, set and apply.
void ShowStats(Run& run);
void Verify(Run& run);
void Export(Run& run);
void Backup(Run& run);
void Rebuild(Run& run);
void ShowLog(Run& run);
void Repair(Run& run);

// The row that answers a pair.
void AppendAnswer(std::string& text, const Key& source, const Key& target, const Answer& answer);
// Fails with the name of a key that is no vertex.
void RequireVertices(Db& db, const std::vector<std::string>& keys);

// The whole program. Returns its exit status.
int Main(int argc, const char* const* argv, const TableOpener& open_table = {});

}  // namespace rockhop::cli

#endif  // ROCKHOP_ENGINE_FRONTS_CLI_RUN_H_
