// Any bits, under any parameters, must give edges between the declared vertices or a clear refusal.

#include "engine/formats/parsers/webgraph.h"

#include <fmt/format.h>

#include "engine/base/error.h"

namespace rockhop {
namespace {

constexpr size_t kParameterBytes = 6;

class RangeCheck final : public EdgeSink {
 public:
  explicit RangeCheck(uint64_t vertices) : vertices_(vertices) {}

  Status AddEdge(const Key& source, const Key& target, Length /*weight*/) override {
    if (source.integer() >= vertices_) std::abort();
    return AddVertex(target);
  }
  Status AddVertex(const Key& key) override {
    if (!key.is_integer() || key.integer() >= vertices_) std::abort();
    // A few bits may rightly stand for billions of edges.
    return ++rows_ < 100000 ? Status() : Status(Code::kCancelled, "enough");
  }

 private:
  uint64_t vertices_;
  size_t rows_ = 0;
};

// The first bytes choose the parameters, or say that the rest is the properties too.
Status Decode(const uint8_t* data, size_t size) {
  const std::string_view bits(reinterpret_cast<const char*>(data) + kParameterBytes,
                              size - kParameterBytes);
  const uint64_t vertices = uint64_t{data[0]} << (data[1] % 25);
  const std::string properties =
      fmt::format("nodes={}\narcs={}\nwindowsize={}\nminintervallength={}\nzetak={}\n", vertices,
                  uint64_t{data[2]} << (data[1] / 8), data[3] % 16, data[3] / 16, data[4] % 18);
  const bool own_properties = data[5] == UINT8_MAX;
  RangeCheck sink(own_properties ? UINT64_MAX : vertices);
  return Guard([&] {
    PrefixedSource source(bits);
    ReadCall call({.memory = 1 << 20}, sink);
    ReadWebGraph(own_properties ? bits : properties, source, InputName::OfPath("g.graph"), call);
  });
}

}  // namespace
}  // namespace rockhop

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using rockhop::Code;
  if (size < rockhop::kParameterBytes) return 0;
  const Code code = rockhop::Decode(data, size).code();
  const bool refused = code == Code::kInvalidArgument || code == Code::kMemoryBudget;
  if (code != Code::kOk && code != Code::kCancelled && !refused) std::abort();
  return 0;
}
