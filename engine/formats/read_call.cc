#include "engine/formats/read_call.h"

#include <fmt/format.h>

#include "engine/base/text.h"
#include "engine/formats/inference/detect.h"

namespace rockhop {

ReadCall::ReadCall(ReadOptions options, EdgeSink& sink, size_t inputs)
    : options_(std::move(options)), sink_(sink), inputs_(inputs) {
  options_.format = Lowercase(options_.format);
  if (!options_.format.empty()) FormatNamed(options_.format);
  const std::vector<std::string>& prefix = options_.prefix;
  if (!prefix.empty() && prefix.size() != 2 && prefix != std::vector<std::string>{"auto"}) {
    Fail(Code::kInvalidArgument, "--prefix takes one for sources and one for targets, or auto");
  }
}

void ReadCall::Say(std::string_view topic, std::string_view message) {
  if (options_.note && said_.emplace(topic).second) options_.note(message);
}

void ReadCall::Skip(const Place& place, std::string_view why, std::string_view advice) {
  if (const auto known = skipped_.find(why); known != skipped_.end()) {
    ++known->second;
    return;
  }
  skipped_.emplace(why, 1);
  Say(why, fmt::format("note: {}: skipped rows that {}, the first on {}{}{}", place.name, why,
                       place.ToString(), advice.empty() ? "" : "; ", advice));
}

void ReadCall::CountCondition(bool met) {
  if (met) {
    ++rows_met_;
  } else {
    ++rows_not_met_;
  }
}

void ReadCall::Finish() {
  if (!options_.note) return;
  for (const auto& [why, count] : skipped_) {
    if (count > 1) options_.note(fmt::format("note: skipped {} rows in all that {}", count, why));
  }
  if (rows_not_met_ > 0) {
    options_.note(fmt::format("{}--where took {} of {} rows", rows_met_ == 0 ? "note: " : "",
                              rows_met_, rows_met_ + rows_not_met_));
  }
  if (spaces.names().size() > 1 && !spaces.exact()) {
    Say("spaces",
        fmt::format(
            "note: the id spaces {} were read as one, and had too many keys to compare all; "
            "--prefix auto keeps them apart",
            fmt::join(spaces.names(), ", ")));
  }
}

}  // namespace rockhop
