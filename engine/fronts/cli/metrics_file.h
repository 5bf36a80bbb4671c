#ifndef ROCKHOP_ENGINE_FRONTS_CLI_METRICS_FILE_H_
#define ROCKHOP_ENGINE_FRONTS_CLI_METRICS_FILE_H_

#include <future>
#include <string>
#include <thread>

#include "rockhop/db.h"

namespace rockhop::cli {

// Writes an index's metrics to a file every second, and once more at its end. Each is a rename, so
// that a collector never reads half of one.
class MetricsFile {
 public:
  // Throws if the first cannot be written. `db` must stay open while it lives.
  MetricsFile(Db& db, std::string path);
  MetricsFile(const MetricsFile&) = delete;
  ~MetricsFile();

 private:
  void Write() const;

  Db& db_;
  const std::string path_;
  std::promise<void> ended_;
  std::thread thread_;
};

}  // namespace rockhop::cli

#endif  // ROCKHOP_ENGINE_FRONTS_CLI_METRICS_FILE_H_
