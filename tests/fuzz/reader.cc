// Any bytes, under any name and options, must give valid keys and weights or a clear refusal.

#include "engine/formats/stream.h"

namespace rockhop {
namespace {

class CheckingSink final : public EdgeSink {
 public:
  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    if (!source.Validate().ok() || !weight.ValidateAsWeight().ok()) std::abort();
    return AddVertex(target);
  }
  Status AddVertex(const Key& key) override {
    if (!key.Validate().ok()) std::abort();
    // A few bytes may rightly declare billions of vertices.
    return ++rows_ < 10000 ? Status() : Status(Code::kCancelled, "enough");
  }

 private:
  size_t rows_ = 0;
};

}  // namespace
}  // namespace rockhop

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace rockhop;  // NOLINT(google-build-using-namespace)
  if (size < 2) return 0;
  ReadOptions options;
  options.threads = 1;
  options.directed = (data[0] & 1) != 0;
  options.weighted = (data[0] & 2) != 0;
  if ((data[0] & 4) != 0) options.header = (data[0] & 8) != 0;
  if ((data[0] & 48) == 48) options.columns = {"2", (data[0] & 64) != 0 ? "to" : "1"};
  options.rows = data[1] / 8 % 8 == 1   ? Rows::kPairs
                 : data[1] / 8 % 8 == 2 ? Rows::kKeys
                                        : Rows::kEdges;
  constexpr const char* kNames[] = {"g",       "g.csv", "g.mtx", "g.gr",
                                    "g.graph", "g.net", "g.v",   "g.txt"};
  PrefixedSource source({reinterpret_cast<const char*>(data) + 2, size - 2});
  Notes notes(options);
  CheckingSink sink;
  const Code code =
      Guard([&] {
        ReadStream(source, InputName::OfPath(kNames[data[1] % 8]), options, notes, sink);
      }).code();
  if (code != Code::kOk && code != Code::kInvalidArgument && code != Code::kCancelled) std::abort();
  return 0;
}
