// SIF and N-Triples, whose rows name a relation between the ends.

#include <algorithm>
#include <charconv>

#include "engine/base/text.h"
#include "engine/formats/parsers/keyed.h"
#include "engine/formats/tables/edge_rows.h"
#include "engine/formats/tables/numbers.h"

namespace rockhop {
namespace {

// Passes triples on as the rows of a table, so that the options for tables hold for them.
class Triples {
 public:
  Triples(Names names, Emitter& out)
      : edges_(SampleOf(std::move(names)), {.ends = {0, 2}, .weight = 3}, out) {
    row_.Resize(3);
  }

  void Add(std::string_view source, std::string_view relation, std::string_view target) {
    row_.At(0).Assign(source, true);
    row_.At(1).Assign(relation, true);
    row_.At(2).Assign(target, true);
    edges_.Add(row_);
  }

 private:
  static TableSample SampleOf(Names names) {
    return {.names = std::move(names), .width = 3, .typed = true};
  }

  EdgeRows edges_;
  Row row_;
};

// An IRI may spell a character as \uXXXX or \UXXXXXXXX.
std::string Unescaped(std::string_view iri) {
  constexpr uint32_t kLastCode = 0x10FFFF;
  std::string text;
  for (size_t slash; (slash = iri.find('\\')) != std::string_view::npos;) {
    text += iri.substr(0, slash);
    iri.remove_prefix(slash + 1);
    const size_t digits = iri.starts_with('u') ? 4 : 8;
    uint32_t code = 0;
    const bool escape =
        (iri.starts_with('u') || iri.starts_with('U')) && iri.size() > digits &&
        std::from_chars(&iri[1], &iri[1] + digits, code, 16).ptr == &iri[1] + digits;
    if (escape && code <= kLastCode) {
      AppendUtf8(text, code);
      iri.remove_prefix(digits + 1);
    } else {
      text += '\\';
    }
  }
  return text.append(iri);
}

// Removes an IRI or a blank node from the start of `rest`, and returns its name.
std::optional<std::string> TakeNode(std::string_view& rest) {
  rest = Trim(rest);
  if (rest.starts_with("_:")) {
    std::string_view name = rest.substr(0, rest.find_first_of(" \t<"));
    if (name.ends_with('.')) name.remove_suffix(1);
    rest.remove_prefix(name.size());
    return std::string(name);
  }
  const size_t end = rest.find('>');
  if (!rest.starts_with('<') || rest.starts_with("<<") || end == std::string_view::npos)
    return std::nullopt;
  const std::string_view iri = rest.substr(1, end - 1);
  rest.remove_prefix(end + 1);
  return Unescaped(iri);
}

// The text of one statement, which for a long literal comes in pieces.
class StatementText {
 public:
  // Without `lines`, there is only the one piece.
  StatementText(std::string_view first, bool more, LineReader* lines)
      : rest(first), more_(more), lines_(lines) {}

  // From an opening quote to behind the closing one. Returns false if there is none.
  bool SkipLiteral() {
    rest.remove_prefix(1);
    bool escaped = false;
    do {
      for (size_t i = 0; i < rest.size(); ++i) {
        if (rest[i] == '"' && !escaped) {
          rest.remove_prefix(i + 1);
          return true;
        }
        escaped = rest[i] == '\\' && !escaped;
      }
    } while (NextPiece());
    return false;
  }

  // Makes `rest` hold a further piece too, so that it has the statement's end.
  void Extend() {
    if (!more_) return;
    joined_ = rest;
    NextPiece();
    rest = joined_.append(rest);
  }

  void SkipToEnd() {
    while (NextPiece()) {
    }
  }

  std::string_view rest;

 private:
  bool NextPiece() { return more_ && lines_->Next(rest, &more_); }

  bool more_;
  LineReader* lines_;
  std::string joined_;
};

struct Statement {
  std::string subject;
  std::string predicate;
  std::optional<std::string> object;  // Nothing for a literal.
};

// The language or the type of a literal.
void SkipLiteralSuffix(std::string_view& rest) {
  if (rest.starts_with("^^")) {
    rest.remove_prefix(2);
    TakeNode(rest);
  } else if (rest.starts_with('@')) {
    rest.remove_prefix(std::min(rest.find_first_of(" \t.<"), rest.size()));
  }
}

// Leaves what follows the statement's full stop.
std::optional<Statement> TakeStatement(StatementText& text) {
  std::string_view& rest = text.rest;
  const std::optional<std::string> subject = TakeNode(rest);
  const std::optional<std::string> predicate = TakeNode(rest);
  if (!subject || !predicate) return std::nullopt;
  const std::optional<std::string> object = TakeNode(rest);
  if (!object) {
    if (!rest.starts_with('"') || !text.SkipLiteral()) return std::nullopt;
    text.Extend();
    SkipLiteralSuffix(rest);
  }
  TakeNode(rest);  // The graph of a quad.
  rest = Trim(rest);
  if (!rest.starts_with('.')) return std::nullopt;
  rest = Trim(rest.substr(1));
  return Statement{*subject, *predicate, object};
}

// The label of a blank node means nothing outside its file.
class BlankNodes {
 public:
  explicit BlankNodes(Emitter& out) : out_(out) {}

  void Scope(std::string& node) {
    if (!node.starts_with("_:")) return;
    if (file_ == 0) file_ = ++out_.call().files_with_blank_nodes;
    if (file_ == 1) return;
    node += fmt::format("@{}", file_);
    out_.Note("blank nodes",
              "each file has its own blank nodes, so those of later files end in @2, @3, ...; "
              "if the files are parts of one, join them with cat");
  }

 private:
  Emitter& out_;
  size_t file_ = 0;
};

}  // namespace

bool LooksLikeNTriples(std::string_view line) {
  StatementText text(line, false, nullptr);
  return TakeStatement(text).has_value();
}

void ReadNTriples(LineReader& lines, Emitter& out) {
  out.Announce("N-Triples, from each subject to its object");
  out.declared().one_way = true;
  Triples triples({"subject", "predicate", "object"}, out);
  BlankNodes blank_nodes(out);
  bool more = false;
  for (std::string_view line; lines.Next(line, &more);) {
    StatementText text(line, more, &lines);
    if (Trim(line).empty() || IsComment(line, "#")) {
      text.SkipToEnd();
      continue;
    }
    const std::string shown = more ? Excerpt(line) : "";
    std::optional<Statement> statement = TakeStatement(text);
    if (!statement) {
      out.place().Refuse(
          "{} is not a triple; the file may be truncated, or if it is Turtle, convert it with "
          "rapper -i turtle",
          more ? shown : Excerpt(line));
    }
    if (!text.rest.empty() && !IsComment(text.rest, "#")) {
      out.place().Refuse("{} follows the end of the statement; each needs a line of its own",
                         Excerpt(text.rest));
    }
    text.SkipToEnd();
    blank_nodes.Scope(statement->subject);
    if (statement->object) {
      blank_nodes.Scope(*statement->object);
      triples.Add(statement->subject, statement->predicate, *statement->object);
    } else {
      out.Skip("have a literal for an object", "their subjects are kept as vertices");
      if (out.options().where.empty()) out.Vertex(out.ToKey(statement->subject), kSource);
    }
  }
}

void ReadSif(const TextSample& sample, LineReader& lines, Emitter& out) {
  // With a tab anywhere, names may hold spaces.
  const std::string_view separator = Contains(sample.text, kTab) ? kTab : kSpaces;
  out.Announce("SIF, with the relation in column 2");
  Triples triples({"source", "relation", "target"}, out);
  Row row(sample.quoting);
  for (std::string_view line; lines.Next(line);) {
    if (IsComment(line, sample.comment_marks)) {
      if (out.entries() > 0) out.Skip("start like a comment", "--comments none reads them");
      continue;
    }
    if (!row.Read(line, separator)) out.place().Refuse("a quote is never closed");
    if (row.filled() == 0) continue;
    if (row.width() == 2 || row[0].text.empty())
      out.place().Refuse("the row is short: it needs a source, a relation and a target");
    if (row.width() == 1) out.Vertex(out.ToKey(row[0].text), kSource);
    for (size_t i = 2; i < row.size(); ++i) {
      if (i > 2 && LooksNumeric(row[i].text) && !LooksNumeric(row[2].text)) {
        out.Note("sif", fmt::format("{} on {} was read as one more target; if it is a weight, give "
                                    "--format edges --columns 1,3,4",
                                    Excerpt(row[i].text), out.place().ToString()));
      }
      if (!row[i].text.empty()) triples.Add(row[0].text, row[1].text, row[i].text);
    }
  }
}

}  // namespace rockhop
