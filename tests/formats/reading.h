#ifndef ROCKHOP_TESTS_FORMATS_READING_H_
#define ROCKHOP_TESTS_FORMATS_READING_H_

#include <gmock/gmock.h>

#include <string>

#include "engine/base/memory/memory.h"
#include "engine/formats/stream.h"

namespace rockhop::test {

// Writes what it is given as "a>b", "a>b:2.5" where the weight is not 1, and "(v)".
class Transcript final : public EdgeSink {
 public:
  Status AddEdge(const Key& source, const Key& target, Length weight) override {
    return Add(source.ToString() + ">" + target.ToString() +
               (weight == Length::Units(1) ? "" : ":" + weight.ToString()));
  }
  Status AddVertex(const Key& key) override { return Add("(" + key.ToString() + ")"); }

  std::string text;

 private:
  Status Add(const std::string& item) {
    text += (text.empty() ? "" : " ") + item;
    return {};
  }
};

// Gives out one byte at a time, as a slow pipe might.
class Trickle final : public ByteSource {
 public:
  explicit Trickle(std::string_view bytes) : source_(bytes) {}

  size_t Read(std::span<char> out) override { return source_.Read(out.first(1)); }
  bool Ready() override { return true; }

 private:
  PrefixedSource source_;
};

struct Reading {
  std::string edges;  // Or "error: " and the message.
  std::string notes;
};

inline Reading ReadSource(ByteSource& source, ReadOptions options, const std::string& name) {
  Reading reading;
  options.note = [&](std::string_view note) { reading.notes.append(note).append("\n"); };
  Transcript transcript;
  const Status status = Guard([&] {
    ReadCall call(options, transcript);
    ReadStream(source, InputName::OfPath(name), call);
    call.Finish();
  });
  reading.edges = status.ok() ? transcript.text : "error: " + status.message();
  return reading;
}

// Also checks that the result does not depend on how the bytes arrive.
inline Reading Read(std::string_view bytes, const ReadOptions& options = {},
                    const std::string& name = "in") {
  PrefixedSource whole(bytes);
  Reading reading = ReadSource(whole, options, name);
  if (Trickle slow(bytes); bytes.size() < 4096 && !reading.edges.starts_with("error")) {
    EXPECT_EQ(ReadSource(slow, options, name).edges, reading.edges);
  }
  return reading;
}

inline auto Refusal(const std::string& words) {
  return testing::AllOf(testing::StartsWith("error: "), testing::HasSubstr(words));
}

}  // namespace rockhop::test

#endif  // ROCKHOP_TESTS_FORMATS_READING_H_
