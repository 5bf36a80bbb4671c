// SIF and N-Triples, whose rows name a relation between the ends.

#include <algorithm>
#include <charconv>

#include "engine/base/text.h"
#include "engine/formats/edge_rows.h"
#include "engine/formats/keyed.h"
#include "engine/formats/numbers.h"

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

struct Statement {
  std::string subject;
  std::string predicate;
  std::optional<std::string> object;  // Nothing for a literal.
};

std::optional<Statement> ParseStatement(std::string_view line) {
  const std::optional<std::string> subject = TakeNode(line);
  const std::optional<std::string> predicate = TakeNode(line);
  if (!subject || !predicate) return std::nullopt;
  if (Trim(line).starts_with('"')) return Statement{*subject, *predicate, std::nullopt};
  const std::optional<std::string> object = TakeNode(line);
  TakeNode(line);  // The graph of a quad.
  if (!object || !Trim(line).starts_with('.')) return std::nullopt;
  return Statement{*subject, *predicate, object};
}

}  // namespace

bool LooksLikeNTriples(std::string_view line) {
  return ParseStatement(line) && (Trim(line).ends_with('.') || Contains(line, ". #"));
}

void ReadNTriples(LineReader& lines, Emitter& out) {
  out.Announce("N-Triples, from each subject to its object");
  out.declared().one_way = true;
  Triples triples({"subject", "predicate", "object"}, out);
  bool more = false;
  for (std::string_view line; lines.Next(line, &more);) {
    if (Trim(line).empty() || IsComment(line, "#")) continue;
    const std::optional<Statement> statement = ParseStatement(line);
    if (!statement) {
      out.place().Refuse(
          "{} is not a triple; if the file is Turtle, convert it with rapper -i turtle",
          Excerpt(line));
    }
    if (statement->object) {
      triples.Add(statement->subject, statement->predicate, *statement->object);
    } else {
      out.Skip("have a literal for an object", "their subjects are kept as vertices");
      if (out.options().where.empty()) out.Vertex(out.ToKey(statement->subject), kSource);
    }
    while (more) lines.Next(line, &more);
  }
}

void ReadSif(const TextSample& sample, LineReader& lines, Emitter& out) {
  // With a tab anywhere, names may hold spaces.
  const std::string_view separator = Contains(sample.text, kTab) ? kTab : kSpaces;
  out.Announce("SIF, with the relation in column 2");
  Triples triples({"source", "relation", "target"}, out);
  Row row;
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
