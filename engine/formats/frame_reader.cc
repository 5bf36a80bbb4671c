#include "engine/formats/tables/arrow_frame.h"
#include "rockhop/frame.h"

namespace rockhop {

struct FrameReader::State {
  // Wrong options are told by the first call, since a constructor returns no Status.
  ReadCall& Call() {
    if (!call) call.emplace(options, sink);
    return *call;
  }

  ReadOptions options;
  EdgeSink& sink;
  std::optional<ReadCall> call;
};

FrameReader::FrameReader(ReadOptions options, EdgeSink& sink)
    : state_(new State{std::move(options), sink}) {}

FrameReader::~FrameReader() = default;

Status FrameReader::Read(Frame& frame, const FrameUse& use) {
  return Guard([&] { ReadFrame(frame, use, state_->Call()); });
}

Status FrameReader::Read(ArrowArrayStream* stream, const FrameUse& use, MoreStreams more) {
  return Guard([&] {
    if (stream == nullptr) Fail(Code::kInvalidArgument, "the Arrow stream is null");
    ArrowFrame frame(*stream, use.name, std::move(more));
    ReadFrame(frame, use, state_->Call());
  });
}

Result<FrameColumns> FrameReader::ChooseColumns(ArrowArrayStream* stream, const FrameUse& use) {
  return Guard([&] {
    if (stream == nullptr) Fail(Code::kInvalidArgument, "the Arrow stream is null");
    ArrowFrame frame(*stream, use.name);
    return ChooseFrameColumns(frame, use, state_->Call());
  });
}

Status FrameReader::Finish() {
  return Guard([&] { state_->Call().Finish(); });
}

Status ReadArrow(ArrowArrayStream* stream, const ReadOptions& options, EdgeSink& sink) {
  FrameReader reader(options, sink);
  const Status status = reader.Read(stream, {.rows = options.rows});
  return status.ok() ? reader.Finish() : status;
}

}  // namespace rockhop
