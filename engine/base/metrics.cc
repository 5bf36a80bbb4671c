#include "rockhop/metrics.h"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <numeric>

namespace rockhop {
namespace {

constexpr double kNanosecond = 1e-9;

class PrometheusText {
 public:
  explicit PrometheusText(std::string_view index) {
    if (index.empty()) return;
    index_label_ = "index=\"";
    for (const char c : index) {
      if (c == '\\' || c == '"' || c == '\n') index_label_ += '\\';
      index_label_ += c == '\n' ? 'n' : c;
    }
    index_label_ += '"';
  }

  const std::string& text() const { return text_; }

  void Describe(std::string_view name, std::string_view type, std::string_view help) {
    text_ += fmt::format("# HELP rockhop_{0} {1}\n# TYPE rockhop_{0} {2}\n", name, help, type);
  }

  template <class Number>
  void Sample(std::string_view name, Number value, std::string_view label = {}) {
    const bool has_both = !index_label_.empty() && !label.empty();
    const std::string labels = fmt::format("{}{}{}", index_label_, has_both ? "," : "", label);
    text_ +=
        fmt::format("rockhop_{}{} {}\n", name, labels.empty() ? "" : "{" + labels + "}", value);
  }

  template <class Number>
  void Single(std::string_view name, std::string_view type, std::string_view help, Number value) {
    Describe(name, type, help);
    Sample(name, value);
  }

  void Times(const std::string& name, std::string_view help, const Histogram& histogram) {
    Describe(name, "histogram", help);
    uint64_t up_to_here = 0;
    for (size_t i = 0; i < Histogram::kBuckets; ++i) {
      const double bound = Histogram::UpperBound(i);
      up_to_here += histogram.buckets[i];
      Sample(name + "_bucket", up_to_here,
             std::isinf(bound) ? "le=\"+Inf\"" : fmt::format("le=\"{}\"", bound));
    }
    Sample(name + "_sum", static_cast<double>(histogram.nanoseconds) * kNanosecond);
    Sample(name + "_count", up_to_here);
  }

 private:
  std::string index_label_;
  std::string text_;
};

nlohmann::ordered_json Describe(const Histogram& histogram) {
  constexpr double kLastFinite = 1e9;  // JSON has no infinity.
  const auto quantile = [&](double share) {
    return std::min(histogram.Quantile(share), kLastFinite);
  };
  auto buckets = nlohmann::ordered_json::object();
  for (size_t i = 0; i < Histogram::kBuckets; ++i) {
    if (histogram.buckets[i] > 0)
      buckets[fmt::format("{}", Histogram::UpperBound(i))] = histogram.buckets[i];
  }
  return {{"count", histogram.count()},
          {"sum", static_cast<double>(histogram.nanoseconds) * kNanosecond},
          {"p50", quantile(0.5)},
          {"p99", quantile(0.99)},
          {"max", quantile(1)},
          {"buckets", buckets}};
}

}  // namespace

double Histogram::UpperBound(size_t bucket) {
  constexpr double kMicrosecond = 1e-6;
  if (bucket + 1 >= kBuckets) return std::numeric_limits<double>::infinity();
  return std::ldexp(kMicrosecond, static_cast<int>(bucket));
}

uint64_t Histogram::count() const {
  return std::accumulate(buckets.begin(), buckets.end(), uint64_t{0});
}

double Histogram::Quantile(double share) const {
  const double wanted = share * static_cast<double>(count());
  uint64_t up_to_here = 0;
  for (size_t i = 0; i < kBuckets; ++i) {
    up_to_here += buckets[i];
    if (buckets[i] > 0 && static_cast<double>(up_to_here) >= wanted) return UpperBound(i);
  }
  return 0;
}

const char* NameOf(UpkeepState state) {
  if (state == UpkeepState::kIdle) return "idle";
  return state == UpkeepState::kCheckpointing ? "checkpointing" : "rebuilding";
}

std::string ToJson(const Metrics& metrics) {
  const nlohmann::ordered_json json = {
      {"queries", Describe(metrics.queries)},
      {"commits", Describe(metrics.commits)},
      {"syncs", Describe(metrics.syncs)},
      {"cache_hit_rate", metrics.cache_hit_rate},
      {"log_size", metrics.log_size},
      {"upkeep", NameOf(metrics.upkeep)},
      {"rebuild_due", metrics.rebuild_due},
      {"rebuilds", metrics.rebuilds},
      {"failed_rebuilds", metrics.failed_rebuilds},
      {"last_rebuild_error", metrics.last_rebuild_error},
      {"stall_seconds", static_cast<double>(metrics.stall_nanoseconds) * kNanosecond}};
  return json.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

std::string ToPrometheus(const Metrics& metrics, std::string_view index) {
  PrometheusText out(index);
  out.Times("query_seconds", "The time of a query, or of an answer of a batch.", metrics.queries);
  out.Times("commit_seconds", "The time of a commit, with any wait.", metrics.commits);
  out.Times("sync_seconds", "The time of a sync of the log.", metrics.syncs);
  out.Single("cache_hit_ratio", "gauge", "The share of look-ups that found their page cached.",
             metrics.cache_hit_rate);
  out.Single("log_bytes", "gauge", "The size of the log on disk.", metrics.log_size);
  out.Describe("upkeep_state", "gauge", "1 for what upkeep is doing.");
  for (const UpkeepState state :
       {UpkeepState::kIdle, UpkeepState::kCheckpointing, UpkeepState::kRebuilding}) {
    out.Sample("upkeep_state", state == metrics.upkeep ? 1 : 0,
               fmt::format("state=\"{}\"", NameOf(state)));
  }
  out.Single("rebuild_due_ratio", "gauge",
             "The work that a rebuild would have saved, over its cost.", metrics.rebuild_due);
  out.Single("rebuilds_total", "counter", "Rebuilds that have finished.", metrics.rebuilds);
  out.Single("failed_rebuilds_total", "counter", "Rebuilds that have failed.",
             metrics.failed_rebuilds);
  out.Single("stall_seconds_total", "counter", "The time for which upkeep has held commits back.",
             static_cast<double>(metrics.stall_nanoseconds) * kNanosecond);
  return out.text();
}

}  // namespace rockhop
