#ifndef ROCKHOP_ENGINE_DB_READ_VERSION_STREAM_H_
#define ROCKHOP_ENGINE_DB_READ_VERSION_STREAM_H_

#include <atomic>
#include <functional>

#include "engine/db/read/producers.h"

namespace rockhop {

// Runs `work` as a query on the index, as Db's own queries run.
using QueryRunner =
    std::function<Status(const QueryOptions&, const std::function<void(Instance&)>& work)>;

// The rows of a producer, all from one version. It lets that go as soon as it has the last of them,
// which for most streams is before their caller sees the first.
template <class Row>
class VersionStream final : public RowStream<Row> {
 public:
  // make(reader) returns the producer. It throws if that does, or if the first rows cannot be had.
  template <class Make>
  VersionStream(Instance& index, const QueryOptions& options, QueryRunner run, Make make)
      : run_(std::move(run)),
        max_(options.max),
        keep_(options.conditions.keep),
        wanted_(options.limit.value_or(UINT64_MAX)) {
    WithinBudget([&] {
      Reader reader = index.Read(options);
      version_ = reader.HoldVersion();
      producer_ = make(reader);
    });
    Fill(index, options);
  }

  Result<std::vector<Row>> Next(const QueryOptions& options) override {
    if (busy_.exchange(true))
      return Status(Code::kInvalidArgument, "the stream is being read by another call");
    if (rows_.empty() && producer_) failure_ = FillAgain(options);
    if (!failure_.ok()) End();
    Result<std::vector<Row>> rows =
        failure_.ok() ? Result<std::vector<Row>>(std::exchange(rows_, {})) : failure_;
    busy_ = false;
    return rows;
  }

 private:
  template <class Work>
  static void WithinBudget(Work work) {
    try {
      work();
    } catch (const OutOfScratch&) {
      Fail(Code::kMemoryBudget,
           "the streams that are open need more memory than the budget has for them; finish some, "
           "or raise --memory");
    }
  }

  void Fill(Instance& index, const QueryOptions& options) {
    bool more = false;
    if (wanted_ > 0)
      WithinBudget([&] { more = producer_->Fill({index, *version_, options, wanted_}, rows_); });
    if (rows_.size() > wanted_) rows_.resize(wanted_);
    wanted_ -= rows_.size();
    if (!more || wanted_ == 0) End();
  }

  Status FillAgain(const QueryOptions& given) {
    if (version_->inherited())
      return {Code::kInvalidArgument,
              "the stream was opened before this process was forked; ask again here"};
    if (!version_->open()) return ClosedStatus();
    const QueryOptions options{.max = max_,
                               .deadline = given.deadline,
                               .cancelled = given.cancelled,
                               .conditions = {.keep = keep_}};
    const QueryRunner run = run_;  // The last rows end the stream, and with it run_.
    return run(options, [&](Instance& index) { Fill(index, options); });
  }

  void End() {
    producer_.reset();
    version_.reset();
    run_ = nullptr;
  }

  QueryRunner run_;
  std::optional<Length> max_;
  decltype(Conditions::keep) keep_;  // The version has the other conditions.
  uint64_t wanted_;
  std::unique_ptr<HeldVersion> version_;
  std::unique_ptr<Producer<Row>> producer_;
  std::vector<Row> rows_;  // Not yet given out.
  Status failure_;
  std::atomic<bool> busy_ = false;
};

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_DB_READ_VERSION_STREAM_H_
