#include "engine/fronts/cli/metrics_file.h"

#include <filesystem>
#include <fstream>

#include "engine/base/error.h"
#include "engine/base/process/process.h"

namespace rockhop::cli {

MetricsFile::MetricsFile(Db& db, std::string path) : db_(db), path_(std::move(path)) {
  constexpr std::chrono::seconds kInterval{1};
  Write();
  const SignalsBlocked in_the_new_thread;
  thread_ = std::thread([this, kInterval, ended = ended_.get_future()] {
    for (bool last = false; !last;) {
      last = ended.wait_for(kInterval) == std::future_status::ready;
      // A file that stays old tells the collector. The command's own work goes on.
      static_cast<void>(Guard([&] { Write(); }));
    }
  });
}

MetricsFile::~MetricsFile() {
  ended_.set_value();
  thread_.join();
}

void MetricsFile::Write() const {
  std::error_code error;
  const std::filesystem::file_status found = std::filesystem::symlink_status(path_, error);
  if (std::filesystem::exists(found) && !std::filesystem::is_regular_file(found))
    Fail(Code::kInvalidArgument, "--metrics needs a plain file, which {} is not", path_);
  const std::string next = path_ + ".next";
  std::ofstream out(next);
  out << ToPrometheus(Check(db_.GetMetrics()));
  out.close();
  if (out) std::filesystem::rename(next, path_, error);
  if (!out || error) Fail(Code::kIoError, "cannot write the metrics to {}", path_);
}

}  // namespace rockhop::cli
