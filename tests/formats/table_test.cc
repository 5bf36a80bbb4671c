// Tables of edges, in the ways that people and tools write them.

#include <random>

#include "rockhop/writer.h"
#include "tests/formats/reading.h"
#include "tests/support/model.h"

namespace rockhop::test {
namespace {

using namespace std::string_view_literals;
using testing::HasSubstr;

ReadOptions Weighted() { return {.weighted = true}; }

TEST(Table, SeparatorsLineEndsAndPaddingGiveTheSameEdges) {
  for (const std::string_view text :
       {"5 6\n6 7\n"sv, "5\t6\r\n6\t7"sv, "5,6\r6,7\r"sv, "5;6\n\n;\n6;7\n"sv, "5|6|x\n6|7|y\n"sv,
        "  5   6 \n\t6 \t 7\n"sv,
        "5 , 6\n6,\xC2\xA0"
        "7\n"sv,
        "\xEF\xBB\xBF"
        "5,6\n6,7\n\x1A"sv,
        "# a\n% b\n5 6 # c\n  # d\n6 7\n"sv, "\"5\",\"6\"\n\"6\",\"7\"\n"sv, "5 6\t1\n6 7\t2\n"sv,
        "5\t6\n6 7\n"sv, "sep=;\n5;6\n6;7\n"sv, "5.0,6.00\n6.0,7.00\n"sv, "5,0;6,0\n6,0;7,0\n"sv,
        "5,6,\n6,7,\n"sv}) {
    EXPECT_EQ(Read(text).edges, "5>6 6>7") << text;
  }
}

TEST(Table, HeadersTitlesAndIndexColumnsAreNotEdges) {
  for (const char* text :
       {"from,to\np,q\nq,r\n", "Dst\tnote\tSRC\nq\tx\tp\nr\ty\tq\n",
        ":START_ID(City)|:END_ID(City)|since:INT\np|q|1\nq|r|2\n", "Post.id|Post.id\np|q\nq|r\n",
        ",source,target\n0,p,q\n1,q,r\n", ",left,right\n0,p,q\n1,q,r\n", ",0,1\n0,p,q\n1,q,r\n",
        "\"from\" \"to\"\n\"1\" \"p\" \"q\"\n\"2\" \"q\" \"r\"\n", "Roads\nfrom,to\np,q\nq,r\n",
        "Roads, all,\n,,\nTo,Year,From\nq,1,p\nr,2,q\n",
        "Roads of the north\n\nfrom to\np q\nq r\n", "one,other,km\np,q,3\nq,r,4\n",
        "src,dst\np,q\nsrc,dst\nq,r\n", "start_date,end_date,from_id,to_id\n1,2,p,q\n3,4,q,r\n"}) {
    EXPECT_EQ(Read(text).edges, "p>q q>r") << text;
  }
}

TEST(Table, SaysWhatItAssumedAboutTheFirstRow) {
  EXPECT_THAT(Read("ann bob\nbob cy\n").notes, HasSubstr("taken for an edge; give --header"));
  EXPECT_EQ(Read("ann bob\nbob cy\n", {.header = true}).edges, "bob>cy");
  EXPECT_THAT(Read("ann bob\n1 2\n").notes, HasSubstr("taken for a header; give --no-header"));
  EXPECT_EQ(Read("source target\n1 2\n", {.header = false}).edges, "source>target 1>2");
  EXPECT_EQ(Read("ann bob\n1 2\n", {.rows = Rows::kPairs}).edges, "ann>bob 1>2");
  EXPECT_EQ(Read("From;To;Cost\n1;2;3\n", Weighted()).notes,
            "in: read as semicolon-separated, with a header, source 'From', target 'To', weight "
            "'Cost'\n");
  EXPECT_THAT(Read("1 2 3\n").notes, HasSubstr("--weighted"));
  EXPECT_THAT(Read("1 2\n", Weighted()).notes, HasSubstr("each is 1"));
}

TEST(Table, KeysKeepTheirText) {
  EXPECT_EQ(Read("a#1 a#2\na#2 #3\n").edges, "a#1>a#2 a#2>#3");
  EXPECT_EQ(Read("007 7\n-1 18446744073709551616\n18446744073709551615 0\n").edges,
            "007>7 -1>18446744073709551616 18446744073709551615>0");
  EXPECT_EQ(Read("7.0 a\n7.5 b\n").edges, "7.0>a 7.5>b");
  EXPECT_EQ(Read("New York,Los Angeles\n\"a,\"\"b\"\"\",\"c\r\nd\"\n").edges,
            "New York>Los Angeles a,\"b\">c\r\nd");
  EXPECT_EQ(Read("(0,1) (0,2)\n(0,2) (1,2)\n").edges, "(0,1)>(0,2) (0,2)>(1,2)");
  EXPECT_EQ(Read("Z\xFCrich,\x80 zone\n").edges, "Zürich>€ zone");
}

TEST(Table, ANumberThatBecomesATextKeyGetsANote) {
  for (const char* text : {"1,2\n\"1,234\",3\n4,5\n", "1,2\nx7,3\n4,5\n", "a,b\n1.2E+11,c\n"}) {
    EXPECT_THAT(Read(text).notes, HasSubstr("line 2 has the text key")) << text;
  }
  for (const char* text : {"１ 2\n2 3\n", "a,b\n1,٤٢\n", "1２\t३\n"})
    EXPECT_THAT(Read(text).notes, HasSubstr("where an integer seems meant")) << text;
  EXPECT_THAT(Read("１a é\né ３号\n").notes, testing::Not(HasSubstr("text key")));
  EXPECT_THAT(Read("10.0.0.1,+4930\n10.0.0.2,+4940\n").notes, testing::Not(HasSubstr("text key")));
}

TEST(Table, MixedEncodingsAreRefusedInEitherOrder) {
  EXPECT_THAT(Read("a,Z\xFCrich\nb,Genève\n").edges, Refusal("in:2: "));
  EXPECT_THAT(Read("a,Genève\nb,Z\xFCrich\n").edges, Refusal("in:2: "));
}

TEST(Table, WeightsInEverySpelling) {
  for (const char* text :
       {"a b 0.5\nb c 1200\n", "a b .5\nb c 1.2e3\n", "a b 0,5\nb c 1200\n",
        "a;b;0,5\nb;c;1.200,0\n", "a,b,\"0,5\"\nb,c,1200\n", "a,b,0.5\nb,c,\"1,200\"\n",
        "a;b;0,5\nb;c;1\u00A0200,0\n", "a,b,0.5\nb,c,1\u202F200\n",
        "weight,from,to\n0.5,a,b\n1200,b,c\n", "from,to,kind,km\na,b,x,0.5\nb,c,y,1200\n",
        "a b {'weight': 0.5, 'k': 'v'}\nb c {'k': 2, 'weight': np.int64(1200)}\n"}) {
    EXPECT_EQ(Read(text, Weighted()).edges, "a>b:0.5 b>c:1200") << text;
  }
  EXPECT_EQ(Read("a b {}\n", Weighted()).edges, "a>b");
  EXPECT_THAT(Read("1 2 0.12345678\n2 3 0.12345678\n", Weighted()).notes,
              HasSubstr("rounded to six places, first on line 1"));
}

TEST(Table, OptionsOverrideDetection) {
  EXPECT_EQ(Read("9 1 2 3\n", {.weighted = true, .columns = {"3", "2", "4"}}).edges, "2>1:3");
  EXPECT_EQ(Read("x,Y,z\na,b,c\n", {.columns = {"z", "y"}}).edges, "c>b");
  EXPECT_THAT(Read("x,y\n1,2\n", {.columns = {"x", "q"}}).edges, Refusal("no column 'q'"));
  EXPECT_EQ(Read("a,b c,d\n", {.format = "spaces"}).edges, "a,b>c,d");
}

TEST(Table, WhatIsAmbiguousNamesTheFlagThatSettlesIt) {
  EXPECT_THAT(Read("a\tb\t1,250\n", Weighted()).edges, Refusal("--decimal"));
  EXPECT_EQ(Read("a\tb\t1,250\n", {.weighted = true, .decimal_mark = ','}).edges, "a>b:1.25");
  EXPECT_EQ(Read("a\tb\t1,250\n", {.weighted = true, .decimal_mark = '.'}).edges, "a>b:1250");
  EXPECT_THAT(Read("from,to\na,b\n#c,d\n").edges, Refusal("--format csv"));
  EXPECT_EQ(Read("from,to\na,b\n#c,d\n", {.format = "csv"}).edges, "a>b #c>d");
  EXPECT_EQ(Read("from,to\na,b\n#c,d\n", {.format = "edges"}).edges, "a>b");
  EXPECT_THAT(Read("Bern Basel\nBasel Genf\nSt Gallen Bern\nBern Chur\n").edges,
              Refusal("in:3: the row has 3 fields"));
  EXPECT_THAT(Read("from,to,weight\na,b,0,5\n", Weighted()).edges, Refusal("in:2"));
}

TEST(Table, BadRowsAreRefusedByLine) {
  EXPECT_THAT(Read("1 2\r\n\r\n3\r\n").edges, Refusal("in:3: the row is short"));
  EXPECT_THAT(Read("a,b\nc\nd,e\n").edges, Refusal("in:2: the row is short"));
  EXPECT_THAT(Read("1 2 1\n2 3 1\n3 4\n", Weighted()).edges, Refusal("in:3"));
  for (const char* weight : {"-1", "-inf", "NaN", "1e10", "x"}) {
    EXPECT_THAT(Read(std::string("1 2 1\n2 3 ") + weight, Weighted()).edges,
                Refusal("in:2: the weight"));
  }
  EXPECT_THAT(Read("a,b\n\"c,d\n").edges, Refusal("in:2: a quote is never closed"));
  EXPECT_THAT(Read("a b\nb " + std::string(1025, 'k')).edges, Refusal("in:2: the key"));
  EXPECT_THAT(Read("1 2\n2 3 " + std::string(kMiB, 'k') + "\n").edges,
              Refusal("in:2: the line is longer"));
  EXPECT_THAT(Read("é a\n\xE9 b\n").edges, Refusal("in:2"));
}

TEST(Table, SnapAndKonectDeclarationsCount) {
  EXPECT_THAT(Read("# Nodes: 3 Edges: 3\n1 2\n2 3\n").edges, Refusal("truncated"));
  EXPECT_EQ(Read("# Nodes: 3 Edges: 3\n1 2\n", {.format = "edges"}).edges, "1>2");
  EXPECT_THAT(Read("# Directed graph: x\n1 2\n").notes, HasSubstr("--directed"));
  EXPECT_EQ(Read("% sym unweighted\n% 1 3 3\n1 2\n", {.directed = true}).edges,
            "1>2 2>1 (1) (2) (3)");
  EXPECT_EQ(Read("% asym unweighted\n1 2\n", {.directed = true}).edges, "1>2");
  EXPECT_EQ(Read("% bip unweighted\n1 1\n").edges, "1>r1");
}

TEST(Table, ListsOfKeys) {
  EXPECT_EQ(Read("New York\n7\n", {.rows = Rows::kKeys}).edges, "(New York) (7)");
  EXPECT_EQ(Read("name,id\nx,4\ny,5\n", {.rows = Rows::kKeys}).edges, "(4) (5)");
  EXPECT_EQ(Read("1\n2\n", {}, "graph.v").edges, "(1) (2)");
}

TEST(Table, TheParallelPathAgreesWithTheGeneralOne) {
  Random random(1);
  std::string text;
  std::string expected;
  int lines = 0;
  for (; text.size() < 3 * kMiB; ++lines) {
    const std::string source =
        random() % 40000 == 0 ? "007" : std::to_string(random() >> (4 + random() % 60));
    const std::string target = std::to_string(random() >> (random() % 40000 == 0 ? 0 : 40));
    text += fmt::format("{}{}{}{}", source, lines % 3 == 0 ? "  " : " ", target,
                        lines % 5 == 0 ? " 1\r\n" : "\n");
    expected += fmt::format("{}{}>{}", lines == 0 ? "" : " ", source, target);
  }
  EXPECT_TRUE(Read(text, {.threads = 3}).edges == expected);
  EXPECT_THAT(Read(text + "1\n", {.threads = 3}).edges, Refusal(fmt::format("in:{}:", lines + 1)));
}

std::string Written(const std::vector<KeyPair>& edges, bool weighted) {
  std::string text;
  const auto produce = [&](EdgeSink& sink) {
    for (const KeyPair& edge : edges)
      Check(sink.AddEdge(edge.source, edge.target, Length::Micros(1'500'000)));
    return Status();
  };
  Check(WriteEdges(produce, weighted,
                   [&](std::string_view rows) { return Guard([&] { text += rows; }); }));
  return text;
}

TEST(Export, OrdinaryKeysAreWrittenPlainly) {
  EXPECT_EQ(Written({{1, 2}, {2, "New York"}}, false), "1\t2\n2\tNew York\n");
  EXPECT_EQ(Written({{"a", "b\"c"}}, true), "a\t\"b\"\"c\"\t1.5\n");
}

TEST(Export, AnyKeysReadBackWhereverTheyStand) {
  const std::vector<Key> keys = {"source",
                                 "target",
                                 "#a",
                                 "%b",
                                 "a\tb",
                                 "\"",
                                 "\"q\" r",
                                 "a\r\nb",
                                 "\r",
                                 "",
                                 " ",
                                 " a ",
                                 "7.0",
                                 "8.0",
                                 "a,b",
                                 "a;b",
                                 "p",
                                 "c",
                                 "*Vertices",
                                 "{}",
                                 "sep=;",
                                 std::string("\0z", 2),
                                 "\xEF\xBB\xBF",
                                 "\x1A",
                                 "é",
                                 "-1",
                                 "NULL",
                                 "NA",
                                 "1e+05",
                                 "->",
                                 "a:",
                                 1,
                                 2,
                                 "<html>",
                                 "BZh",
                                 "# rockhop export"};
  Random random(1);
  for (int round = 0; round < 1500; ++round) {
    const bool weighted = round % 2 == 0;
    // Some rounds put the odd keys behind the rows that detection sees.
    std::vector<KeyPair> edges(round % 100 < 2 ? 40000 : 0, {10, 11});
    for (uint64_t i = 0; i <= random() % 4; ++i)
      edges.push_back({keys[random() % keys.size()], keys[random() % keys.size()]});
    Transcript expected;
    for (const KeyPair& edge : edges)
      Check(expected.AddEdge(edge.source, edge.target,
                             Length::Micros(weighted ? 1'500'000 : 1'000'000)));
    const std::string text = Written(edges, weighted);
    ASSERT_TRUE(Read(text, {.weighted = weighted}).edges == expected.text)
        << text.substr(text.size() - std::min<size_t>(text.size(), 80));
  }
}

}  // namespace
}  // namespace rockhop::test
