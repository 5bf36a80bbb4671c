#include "engine/formats/stream.h"

#include "engine/base/text.h"
#include "engine/formats/inference/detect.h"
#include "engine/formats/parsers/keyed.h"
#include "engine/formats/parsers/numbered.h"
#include "engine/formats/tables/table.h"

namespace rockhop {
namespace {

FormatChoice ChooseFormat(const TextSample& sample, const InputName& name,
                          const ReadOptions& options) {
  FormatChoice choice = options.format.empty() ? FormatChoice{DetectFormat(sample, name), {}}
                                               : FormatNamed(options.format);
  if (options.rows != Rows::kEdges && options.format.empty() && choice.format != Format::kGraphMl)
    choice.format = Format::kTable;
  if (options.rows != Rows::kEdges &&
      (choice.format != Format::kTable || options.format == "matrix")) {
    Fail(Code::kInvalidArgument,
         "{}: pairs, keys and changes are read from tables, not from --format {}", name.shown,
         options.format.empty() ? "graphml" : options.format);
  }
  return choice;
}

// These have no columns.
void RefuseColumnOptions(Format format, const InputName& name, const ReadOptions& options) {
  for (const Format with_columns :
       {Format::kTable, Format::kVertices, Format::kSif, Format::kNTriples, Format::kGraphMl}) {
    if (format == with_columns && options.format != "matrix") return;
  }
  if (!options.where.empty() || options.prefix.size() == 1) {
    Fail(Code::kInvalidArgument, "{} has no columns for {}", name.shown,
         options.where.empty() ? "--prefix auto" : "--where");
  }
}

void NoteOptions(Format format, const TextSample& sample, Emitter& out) {
  switch (format) {
    case Format::kTable:
    case Format::kVertices:
      break;
    case Format::kAdjacency:
      out.NoteUnusedOptions({"format", "header", "comments", "missing", "quotes"});
      break;
    case Format::kSif:
      out.NoteUnusedOptions({"format", "comments", "missing", "quotes"});
      break;
    case Format::kNTriples:
      return out.NoteUnusedOptions({"format", "missing"});
    case Format::kGraphMl:
      return out.NoteUnusedOptions({"format", "columns", "missing", "decimal"});
    default:
      return out.NoteUnusedOptions({"format"});
  }
  if (sample.quoting.quotes == Quotes::kSingle && !out.options().quotes) {
    out.Note("quotes",
             "single quotes were taken off the fields; if they are part of the keys, give --quotes "
             "double");
  }
}

// The one that an XML declaration names, unless that is UTF-8.
std::optional<std::string> DeclaredEncoding(std::string_view text) {
  if (!text.starts_with("<?xml")) return std::nullopt;
  const std::string_view declaration = text.substr(0, text.find("?>"));
  const size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return std::nullopt;
  const size_t close = declaration.find(declaration[open], open + 1);
  const std::string_view encoding = declaration.substr(open + 1, close - open - 1);
  // iconv takes options after a slash.
  if (Lowercase(encoding) == "utf-8" || encoding.empty() || Contains(encoding, "/"))
    return std::nullopt;
  return std::string(encoding);
}

// Expat itself knows only four encodings.
void ReadXml(ByteSource& text, const TextSample& sample, const InputName& name, ReadCall& call) {
  const bool recoded = Contains(name.wrappings, "UTF-");
  const std::optional<std::string> encoding = DeclaredEncoding(sample.text);
  if (recoded || !encoding) return ReadGraphMl(text, recoded, name, call);
  ReadGraphMl(*Recode(text, encoding->c_str(), name.shown), true, name, call);
}

void ReadText(ByteSource& text, const InputName& name, ReadCall& call) {
  const ReadOptions& options = call.options();
  LineReader lines(text, name.shown, [&] { Check(call.sink().Idle()); });
  TextSample sample = lines.Sample(options.interactive);
  if (options.comments) sample.comment_marks = *options.comments;
  sample.quoting = DetectQuoting(sample, options.quotes);
  const FormatChoice choice = ChooseFormat(sample, name, options);
  RefuseColumnOptions(choice.format, name, options);

  Emitter out(lines.place(), name, call);
  NoteOptions(choice.format, sample, out);
  switch (choice.format) {
    case Format::kTable:
    case Format::kVertices: {
      const Rows rows = choice.format == Format::kVertices ? Rows::kKeys : options.rows;
      ReadTable(DetectDialect(sample, choice.separator, rows, out), rows, lines, out);
      break;
    }
    case Format::kMatrixMarket:
      ReadMatrixMarket(lines, out);
      break;
    case Format::kDimacs:
      ReadDimacs(lines, out);
      break;
    case Format::kMetis:
      ReadMetis(lines, out);
      break;
    case Format::kPajek:
      ReadPajek(lines, out);
      break;
    case Format::kAdjacency:
      ReadAdjacency(sample, lines, out);
      break;
    case Format::kSif:
      ReadSif(sample, lines, out);
      break;
    case Format::kNTriples:
      ReadNTriples(lines, out);
      break;
    case Format::kGraphMl: {
      PrefixedSource rest(lines.Buffered(), &text);
      return ReadXml(rest, sample, name, call);
    }
  }
  out.Finish();
}

}  // namespace

void ReadStream(ByteSource& source, const InputName& name, ReadCall& call) {
  Unwrap(source, name, call.options().interactive,
         [&](ByteSource& text, const InputName& inner) { ReadText(text, inner, call); });
}

}  // namespace rockhop
