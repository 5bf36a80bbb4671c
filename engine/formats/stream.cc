#include "engine/formats/stream.h"

#include "engine/formats/detect.h"
#include "engine/formats/numbered.h"
#include "engine/formats/table.h"

namespace rockhop {
namespace {

void ReadText(ByteSource& text, const InputName& name, const ReadOptions& options, Notes& notes,
              EdgeSink& sink) {
  LineReader lines(text, name.shown, [&] { Check(sink.Idle()); });
  const std::string sample = lines.Sample(options.interactive);
  FormatChoice choice = options.format.empty() ? FormatChoice{DetectFormat(sample, name), {}}
                                               : FormatNamed(options.format);
  if (options.rows != Rows::kEdges && options.format.empty()) choice.format = Format::kTable;
  if (options.rows != Rows::kEdges && choice.format != Format::kTable) {
    Fail(Code::kInvalidArgument, "{}: pairs and keys are read from tables, not from --format {}",
         name.shown, options.format);
  }

  Emitter out(lines, name, options, notes, sink);
  switch (choice.format) {
    case Format::kTable:
    case Format::kVertices: {
      const Rows rows = choice.format == Format::kVertices ? Rows::kKeys : options.rows;
      ReadTable(DetectDialect(sample, choice.separator, rows, out), rows, out);
      break;
    }
    case Format::kMatrixMarket:
      ReadMatrixMarket(out);
      break;
    case Format::kDimacs:
      ReadDimacs(out);
      break;
    case Format::kMetis:
      ReadMetis(out);
      break;
    case Format::kPajek:
      ReadPajek(out);
      break;
  }
  out.Finish();
}

}  // namespace

void ReadStream(ByteSource& source, const InputName& name, const ReadOptions& options, Notes& notes,
                EdgeSink& sink) {
  Unwrap(source, name, options.interactive, [&](ByteSource& text, const InputName& inner) {
    ReadText(text, inner, options, notes, sink);
  });
}

}  // namespace rockhop
