// Matrix Market, DIMACS, PACE, METIS and Pajek, and the formats that are refused by name.

#include "tests/formats/reading.h"

namespace rockhop::test {
namespace {

ReadOptions Both() { return {.directed = true, .weighted = true}; }

TEST(MatrixMarket, SymmetryValuesAndLoneVertices) {
  EXPECT_EQ(Read("%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 1\n2 1 .5\n", Both())
                .edges,
            "2>1:0.5 1>2:0.5 (1) (2) (3)");
  EXPECT_EQ(Read("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", Both()).edges,
            "2>1 (1) (2)");
  EXPECT_EQ(Read("%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n").edges,
            "1>r1 (r1) (r2) (1)");
}

TEST(MatrixMarket, MalformedBanners) {
  EXPECT_EQ(Read("%MatrixMarket matrix coordinate pattern symmetric \n% 2 2 1\n2 1\n").edges,
            "2>1 (1) (2)");
  EXPECT_EQ(Read("%MatrixMarket matrix coordinate integer general\n% 2 2 1\n2 1 4\n", Both()).edges,
            "2>1:4 (1) (2)");
  EXPECT_EQ(Read("2 2 1\n2 1\n", {}, "g.mtx").edges, "2>1 (1) (2)");
  EXPECT_EQ(Read("4 0\n", {}, "g.mtx").edges, "4>0");
}

TEST(MatrixMarket, Refusals) {
  const std::string banner = "%%MatrixMarket matrix coordinate pattern general\n";
  EXPECT_THAT(Read(banner + "3 3 2\n1 2\n").edges, Refusal("truncated"));
  EXPECT_THAT(Read(banner).edges, Refusal("truncated"));
  EXPECT_THAT(Read(banner + "3 3 1\n1 2\n2 3\n").edges, Refusal("in:4"));
  EXPECT_THAT(Read(banner + "3 3 1\n1 4\n").edges, Refusal("in:3: vertex 4 is outside"));
  EXPECT_THAT(Read(banner + "9999999999 9999999999 1\n1 2\n").edges, Refusal("limit"));
  EXPECT_THAT(Read("%%MatrixMarket matrix array real general\n1 1\n1\n").edges,
              Refusal("coordinate"));
}

TEST(Dimacs, ArcsEdgesAndPace) {
  EXPECT_EQ(Read("c x\np sp 3 1\na 1 2 7\n", Both()).edges, "1>2:7 (1) (2) (3)");
  EXPECT_EQ(Read("p edge 2 1\ne 1 2\n", Both()).edges, "1>2 2>1 (1) (2)");
  EXPECT_EQ(Read("p tw 2 1\nc x\n1 2\n").edges, "1>2 (1) (2)");
  EXPECT_EQ(Read("a 0 1 3\n", Both()).edges, "0>1:3");
  EXPECT_EQ(Read("c d\na b\np q\n").edges, "c>d a>b p>q");
  EXPECT_THAT(Read("p sp 3 2\na 1 2 7\n").edges, Refusal("truncated"));
  EXPECT_THAT(Read("p sp 3 1\na 1\n").edges, Refusal("in:2: the row is short"));
}

TEST(Metis, ListsWeightsAndBlankLines) {
  EXPECT_EQ(Read("% x\n3 1\n3\n\n1\n", Both(), "g.graph").edges, "1>3 3>1 (1) (2) (3)");
  EXPECT_EQ(Read("2 1 11 2\n9 9 2 5\n8 8 1 5\n", {.weighted = true}, "g.metis").edges,
            "1>2:5 (1) (2)");
  EXPECT_THAT(Read("5 7\n2 3 4 5\n1 3 4\n1 2 4\n1 2 3\n1\n").notes, testing::HasSubstr("METIS"));
  EXPECT_THAT(Read("3 2\n2\n", {}, "g.graph").edges, Refusal("truncated"));
  EXPECT_THAT(Read("3 2\n2\n1 3\n", {}, "g.graph").edges, Refusal("truncated"));
  EXPECT_THAT(Read("1 2\n2 3\n3 4\n", {}, "g.graph").edges, Refusal("--format"));
}

TEST(Metis, ALineMayHaveAnyLength) {
  constexpr int kLeaves = 400000;
  std::string text = fmt::format("{} {}\n", kLeaves + 1, kLeaves);
  for (int v = 2; v <= kLeaves + 1; ++v) text += fmt::format("{} ", v);
  for (int v = 0; v < kLeaves; ++v) text += "\n1";
  EXPECT_EQ(std::ranges::count(Read(text, {}, "star.graph").edges, '>'), kLeaves);
}

TEST(Pajek, EverySection) {
  EXPECT_EQ(
      Read("*Network n\n*Vertices 3\n1 \"a b\" 0.1\n*Arcs\n1 2 4\n*Edges\n2 3 c Blue\n", Both())
          .edges,
      "1>2:4 2>3 3>2 (1) (2) (3)");
  EXPECT_EQ(Read("*vertices 3\n*Arcslist\n1 2 3\n", Both()).edges, "1>2 1>3 (1) (2) (3)");
  EXPECT_EQ(Read("*Vertices 2\n*Matrix\n0 2\n0.0 0\n", Both()).edges, "1>2:2 (1) (2)");
  EXPECT_THAT(Read("*Vertices 2\n1 \"a\"\n").edges, Refusal("truncated"));
}

TEST(Unsupported, IsNamed) {
  using namespace std::string_view_literals;
  for (const auto& [bytes, name] : {std::pair("PAR1\x15\x04"sv, "Parquet"),
                                    {"<?xml version='1.0'?>\n<gexf>"sv, "GEXF"},
                                    {"graph [\n node [ id 1 ]\n]"sv, "GML"},
                                    {"digraph g {\na -> b\n}"sv, "Graphviz"},
                                    {"{ \"nodes\": [] }"sv, "JSON"},
                                    {"<!DOCTYPE html>\n<p>Not found"sv, "HTML"},
                                    {"\x01\x02\0\0\x7F 1 2\n"sv, "binary"}}) {
    EXPECT_THAT(Read(bytes).edges, Refusal(name));
  }
}

}  // namespace
}  // namespace rockhop::test
