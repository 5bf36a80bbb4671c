// Any bytes, under any name and options, must give valid keys and weights or a clear refusal.

#include "engine/formats/stream.h"
#include "tests/support/arrow_table.h"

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

constexpr size_t kOptionBytes = 4;

ReadOptions OptionsFrom(const uint8_t* bytes) {
  const auto has = [&](size_t byte, int bits) { return (bytes[byte] & bits) == bits; };
  ReadOptions options;
  options.threads = 1;
  options.note = [](std::string_view /*line*/) {};
  options.directed = has(0, 1);
  options.weighted = has(0, 2);
  if (has(0, 4)) options.header = has(0, 8);
  if (has(0, 48)) options.columns = {"2", has(0, 64) ? "to" : "1"};
  if (has(1, 3))
    options.prefix =
        has(1, 4) ? std::vector<std::string>{"auto"} : std::vector<std::string>{"a", "b"};
  if (has(1, 24)) options.where = {{has(1, 4) ? "type" : "2", {"1", "a"}}};
  if (has(1, 96)) options.comments = "";
  if (has(1, 128)) options.missing = {{"0", "null"}};
  constexpr Rows kRows[] = {Rows::kEdges, Rows::kEdges, Rows::kPairs, Rows::kKeys};
  options.rows = kRows[bytes[2] % 4];
  const std::vector<std::string> formats = FormatNames();
  if (const size_t format = bytes[2] / 4; format > 0 && format <= formats.size())
    options.format = formats[format - 1];
  return options;
}

// Up to four columns of any type, with any values and nulls.
Status ReadAsArrow(std::string_view bytes, const ReadOptions& options, EdgeSink& sink) {
  constexpr const char* kFormats[] = {"b", "c", "S",      "i",        "l",    "L",    "f", "g",
                                      "u", "n", "d:38,9", "d:9,0,32", "w:16", "tsu:", "vu"};
  constexpr const char* kNames[] = {"",       "id",   "from", "to",
                                    "weight", "type", "cost", "reverse_cost"};
  constexpr size_t kWidestValue = 16;
  constexpr size_t kColumns = 4;
  const size_t rows = bytes.size() / kColumns / (kWidestValue + 1);
  test::ArrowTable table(static_cast<int64_t>(rows), 3);
  for (size_t column = 0; rows > 0 && column < kColumns; ++column) {
    const std::string_view own = bytes.substr(column * bytes.size() / kColumns);
    const auto choice = static_cast<uint8_t>(own[0]);
    const std::string format = kFormats[choice % std::size(kFormats)];
    const char* name = kNames[choice / 16 % std::size(kNames)];
    const std::string validity(choice < 128 ? "" : own.substr(0, rows));
    const std::string values(own.substr(rows, rows * kWidestValue));
    if (format == "u") {
      std::vector<std::string> texts;
      for (size_t i = 0; i < rows; ++i)
        texts.emplace_back(values.substr(i * kWidestValue, kWidestValue).c_str());
      table.AddText(name, texts, validity);
    } else {
      const std::string sizes = test::ArrowTable::Bytes<int64_t>({std::ssize(values)});
      table.Add(name, format, {validity, values, values, sizes});
    }
  }
  ArrowArrayStream stream = table.Stream();
  Status status = ReadArrow(&stream, options, sink);
  if (table.unreleased() != 0) std::abort();
  return status;
}

Status Read(const uint8_t* data, size_t size) {
  constexpr std::string_view kNames[] = {"g",         "g.csv",     "g.mtx", "g.gr",
                                         "g.graph",   "g.net",     "g.v",   "g.sif",
                                         "g.adjlist", "g.graphml", ""};
  const std::string name(kNames[data[3] % std::size(kNames)]);
  const std::string_view bytes(reinterpret_cast<const char*>(data) + kOptionBytes,
                               size - kOptionBytes);
  CheckingSink sink;
  if (name.empty()) return ReadAsArrow(bytes, OptionsFrom(data), sink);
  return Guard([&] {
    PrefixedSource source(bytes);
    ReadCall call(OptionsFrom(data), sink);
    ReadStream(source, InputName::OfPath(name), call);
    call.Finish();
  });
}

}  // namespace
}  // namespace rockhop

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using rockhop::Code;
  if (size < rockhop::kOptionBytes) return 0;
  const Code code = rockhop::Read(data, size).code();
  if (code != Code::kOk && code != Code::kInvalidArgument && code != Code::kCancelled) std::abort();
  return 0;
}
