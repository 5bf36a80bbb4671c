// Tables that are easy to misread. Each is read rightly, or says what is in doubt.

#include "tests/formats/reading.h"

namespace rockhop::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kPath = "p>q q>r";

std::string Lines(int count, const std::function<std::string(int)>& line) {
  std::string text;
  for (int i = 0; i < count; ++i) text += line(i) + "\n";
  return text;
}

// More than detection sees.
std::string ManyEdges(const char* separator) {
  return Lines(20000, [&](int i) { return fmt::format("{}{}{}", i, separator, i + 1); });
}

TEST(Triples, TheRelationIsNoVertexWhereverItStands) {
  for (const char* text :
       {"p knows q\nq knows r\n", "p\tlikes\tq\nq\tknows\tr\n", "p,q,knows\nq,r,knows\n",
        "knows p q\nknows q r\n", "object,predicate,subject\nq,a,p\nr,b,q\n",
        "head\trelation\ttail\np\ta\tq\nq\tb\tr\n", "p -> q\nq -> r\n", "p->q\nq->r\n",
        "p\tknows\tq\t2020-01-01\nq\tknows\tr\t2021-01-01\n"}) {
    EXPECT_EQ(Read(text).edges, kPath) << text;
  }
  EXPECT_THAT(Read("1 isa 2\n2 isa 3\n").notes, HasSubstr("column 2 names a relation"));
  EXPECT_EQ(Read("/m/1 /r/a /m/2\n/m/3 /r/a /m/4\n/m/5 /r/b /m/6\n").edges,
            "/m/1>/m/2 /m/3>/m/4 /m/5>/m/6");
  EXPECT_EQ(Read("p knows q 2\nq knows r 3\n", {.weighted = true}).edges, "p>q:2 q>r:3");
  EXPECT_EQ(Read("New York -> Boston\nBoston -> Salem\n").edges, "New York>Boston Boston>Salem");
}

TEST(Triples, AWordBetweenNumbersMayBeAVertex) {
  EXPECT_EQ(Read("1 rock 2\n2 rock 3\n", {.weighted = true}).edges, "1>rock:2 2>rock:3");
  EXPECT_EQ(Read("1 rock 5\n2 pop 5\n5 jazz 1\n").edges, "1>rock 2>pop 5>jazz");
  EXPECT_THAT(Read("1 a 2\n2 b 3\n").notes, HasSubstr("column 3 may be one; --columns"));
  const std::string numbered =
      Lines(50, [](int i) { return fmt::format("{} {} {}", i * 37 % 101, i % 3, i * 11 % 97); });
  EXPECT_THAT(Read(numbered).notes, HasSubstr("column 3 may be one; --columns"));
}

TEST(Triples, Sif) {
  EXPECT_EQ(Read("A B\tpp\tC\tD\nE\n", {}, "net.sif").edges, "A B>C A B>D (E)");
  EXPECT_EQ(Read("a pp b\nb pd c\n", {.where = {{"2", {"pd"}}}}, "net.sif").edges, "b>c");
  EXPECT_EQ(
      Read("PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tDB\nP\tx\tQ\tk\n", {}, "a.sif").edges,
      "P>Q");
  EXPECT_THAT(Read("a pp b 0.5\n", {}, "net.sif").notes, HasSubstr("if it is a weight"));
  EXPECT_THAT(Read("a pp b\nb pp c\nc pp d e\n").edges, Refusal("--format sif"));
}

TEST(Triples, NTriples) {
  const char* text =
      "# c\n<a:1> <p:x> <a:\\u00E9> .\n_:b <p:y> _:c.\n<a:2> <p:x> \"a <b> .\"@en .\n"
      "<a:1> <p:y> <a:3> <g:1> .\n";
  EXPECT_EQ(Read(text).edges, "a:1>a:é _:b>_:c (a:2) a:1>a:3");
  EXPECT_THAT(Read(text).notes, HasSubstr("literal for an object, the first on line 4"));
  EXPECT_EQ(Read(text, {.where = {{"predicate", {"<p:x>"}}}}).edges, "a:1>a:é");
  EXPECT_THAT(Read("<a> <b> <c> .\n<a> <b> <c> ;\n").edges, Refusal("in:2"));
}

TEST(IdSpaces, OneKeyInTwoIsRefused) {
  for (const char* text :
       {":START_ID(Author),:END_ID(Book)\n1,2\n2,3\n", "Person.id|Tag.id\n1|2\n2|3\n",
        "start_id,start_vertex_type,end_id,end_vertex_type\n1,A,2,B\n2,A,3,B\n"}) {
    EXPECT_THAT(Read(text).edges, AllOf(Refusal("in:3: the key '2'"), HasSubstr("--prefix")))
        << text;
    EXPECT_EQ(Read(text, {.prefix = {"a", "b"}}).edges, "a1>b2 a2>b3");
    EXPECT_EQ(Read(text, {.prefix = {"", ""}}).edges, "1>2 2>3");
  }
  EXPECT_EQ(Read("Person.id|Tag.id\n1|1\n", {.prefix = {"auto"}}).edges, "Person:1>Tag:1");
  EXPECT_THAT(Read("from,to\n1,1\n", {.prefix = {"auto"}}).edges, Refusal("names no id spaces"));
}

TEST(IdSpaces, ThoseThatShareNoKeyOrAreOneLoad) {
  EXPECT_EQ(Read("Person.id|Tag.id\n1|7\n2|7\n").edges, "1>7 2>7");
  for (const char* header : {"Person.id|Person.id", "Person.id|Person.id.1", "a.id|b.id",
                             "Source.id|Target.id", "Person1Id|Person2Id", "user_id|friend_id"}) {
    const Reading reading = Read(std::string(header) + "\n1|2\n2|3\n");
    EXPECT_EQ(reading.edges, "1>2 2>3") << header;
    EXPECT_THAT(reading.notes, Not(HasSubstr("--prefix"))) << header;
  }
}

TEST(IdSpaces, PastTheKeysThatAreHeldAnOverlapIsStillFound) {
  constexpr int kRows = 300'000;
  const auto table = [](int offset) {
    return "Person.id|Tag.id\n" +
           Lines(kRows, [&](int i) { return fmt::format("{}|{}", i, i + offset); });
  };
  EXPECT_THAT(Read(table(kRows - 1000)).edges, Refusal("two id spaces"));
  EXPECT_THAT(Read(table(kRows)).notes, HasSubstr("too many keys to compare"));
}

TEST(IdSpaces, ThoseThatAreOnlyLikelyGetANote) {
  for (const char* text :
       {"userId,movieId\n1,2\n", "author,paper\n1,2\n", "1::2::5\n2::2::3\n7::1::4\n",
        "x_id,x_type,y_id,y_type\n1,gene,1,drug\n"}) {
    EXPECT_THAT(Read(text).notes, HasSubstr("--prefix")) << text;
  }
}

TEST(IdSpaces, PrefixesHoldInEveryFormat) {
  const ReadOptions options{.prefix = {"u", "m"}};
  EXPECT_EQ(Read("%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n", options).edges,
            "u1>m2 (m1) (m2) (u1)");
  EXPECT_EQ(Read("1 2\n", {.rows = Rows::kPairs, .prefix = {"u", "m"}}).edges, "u1>m2");
  EXPECT_EQ(Read("2\n", {.rows = Rows::kKeys, .prefix = {"u", "m"}}).edges, "(m2)");
}

TEST(Columns, TheEndsAreFoundBehindOthers) {
  for (const char* text :
       {"LINK,A,B,time\n0,p,q,6\n1,q,r,4\n", "id,one,other,km\n7,p,q,1\n3,q,r,1\n",
        "1 p q\n2 q r\n", "year,winner,loser\n2001,p,q\n2002,q,r\n",
        "2020-01-01,p,q\n2020-01-02,q,r\n",
        "creationDate|PersonId|TagId\n2012-01-01T10:00|p|q\n2012-01-02T10:00|q|r\n",
        "id,name,parent_id\np,Pat,q\nq,Quin,r\n", "u,v,start,end\np,q,1,2\nq,r,2,3\n",
        "start_lat,end_lat,start_station,end_station\n1.5,2.5,p,q\n1.5,3.5,q,r\n"}) {
    EXPECT_EQ(Read(text).edges, kPath) << text;
  }
}

TEST(Columns, TheFirstTwoStayWhereTheyAreTheEnds) {
  for (const char* text :
       {"id,parent,depth\n1,2,3\n2,3,4\n", "id,friend_id,since\n1,2,7\n2,3,8\n", "1 2 5\n2 3 7\n",
        "author,year,count\n1,2,5\n2,3,7\n", "user,friend,score1,score2\n1,2,5,6\n2,3,6,7\n",
        "id,boss\n1,2\n2,3\n", "user_id,item_id,f1,f2\n1,2,5,6\n2,3,6,7\n"}) {
    EXPECT_EQ(Read(text).edges, "1>2 2>3") << text;
  }
}

TEST(Columns, ADoubtNamesTheOption) {
  for (const char* text : {"XA,41,AAA,1,BBB\nXA,41,BBB,2,CCC\n", "0 5 7\n1 7 9\n2 9 4\n",
                           "airline,code,from_,leg\nx,1,p,q\n", "0.5 1.5 2 3\n1.5 2.5 3 4\n"}) {
    EXPECT_THAT(Read(text).notes, HasSubstr("--columns chooses")) << text;
  }
  for (const char* text :
       {"1 2\n2 3\n", "1 2 1500000000\n5 3 1500000001\n", "from,to,x,y,z\n1,2,3,4,5\n"}) {
    EXPECT_THAT(Read(text).notes, Not(HasSubstr("--columns"))) << text;
  }
}

TEST(Columns, AnIdIsNoWeight) {
  const ReadOptions weighted{.weighted = true};
  EXPECT_EQ(Read("source,target,id\np,q,7\nq,r,8\n", weighted).edges, kPath);
  EXPECT_EQ(Read("from,to,paid\np,q,3\n", weighted).edges, "p>q:3");
  EXPECT_EQ(Read("u,v,key,km\np,q,0,3\n", weighted).edges, "p>q:3");
  const Reading several = Read("station1,station2,line,time\n1,2,9,2\n", weighted);
  EXPECT_EQ(several.edges, "1>2:9");
  EXPECT_THAT(several.notes, HasSubstr("from 'line', not from 'time'; --columns"));
  EXPECT_THAT(Read("~id,~from,~to,dist:int\n1,1,2,8\n2,2,3,\n", weighted).edges,
              Refusal("in:3: the weight is empty"));
}

TEST(Columns, WhereTakesRows) {
  const char* text = "from,to,type,year\n1,2,a,7\n2,3,b,7.0\n3,4,c,8\n";
  EXPECT_EQ(Read(text, {.where = {{"Type", {"a", "c"}}}}).edges, "1>2 3>4");
  EXPECT_EQ(Read(text, {.where = {{"type", {"b", "c"}}, {"4", {"7"}}}}).edges, "2>3");
  EXPECT_THAT(Read(text, {.where = {{"type", {"z"}}}}).notes,
              HasSubstr("note: --where took 0 of 3"));
  EXPECT_THAT(Read(text, {.where = {{"kind", {"a"}}}}).edges, Refusal("no column 'kind'"));
  EXPECT_EQ(Read("# Nodes: 3 Edges: 2\n1 2 1\n2 3 -1\n", {.where = {{"3", {"1"}}}}).edges, "1>2");
  EXPECT_THAT(Read("p sp 2 1\na 1 2 3\n", {.where = {{"3", {"1"}}}}).edges, Refusal("no columns"));
}

TEST(Headers, BehindACommentMark) {
  EXPECT_EQ(Read("# to from\nq p\nr q\n").edges, kPath);
  EXPECT_EQ(Read("#node1\tnode2\tscore\np\tq\t1\nq\tr\t1\n", {.header = true}).edges, kPath);
  EXPECT_EQ(Read("# source, target, year, weight\np,q,7,2\n", {.weighted = true}).edges, "p>q:2");
  EXPECT_EQ(Read("#x\ty\tz\n1\t2\t3\n", {.columns = {"z", "x"}}).edges, "3>1");
  EXPECT_EQ(Read("# my graph\none other\n1 2\n", {.header = true}).edges, "1>2");
}

TEST(Headers, ALineOfCounts) {
  for (const char* text :
       {"3 2\n1 2 7\n2 3 7\n", "2\n1 2\n2 3\n", "3\n2\n1 2\n2 3\n", "3 3 2\n1 2\n2 3\n"}) {
    EXPECT_EQ(Read(text).edges, "1>2 2>3") << text;
    EXPECT_THAT(Read(text).notes, HasSubstr("numbers of vertices and edges"));
  }
  EXPECT_EQ(Read("3 2\n1 2\n2 3\n").edges, "3>2 1>2 2>3");
  EXPECT_THAT(Read("3 2\n1 2\n2 3\n").notes, HasSubstr("give --header"));
  EXPECT_EQ(Read("1 2\n2 3 7\n3 4 7\n").edges, "1>2 2>3 3>4");

  const std::string backwards =
      Lines(300, [](int i) { return fmt::format("{} {}", 300 - i, 299 - i); });
  EXPECT_THAT(Read(backwards).edges, testing::StartsWith("300>299 299>298"));

  const std::string edges = ManyEdges(" ");
  EXPECT_THAT(Read("20001 20000\n" + edges).edges, Refusal("give --header to skip it"));
  EXPECT_TRUE(Read("20001 20000\n" + edges, {.header = true}).edges == Read(edges).edges);
  EXPECT_THAT(Read("20001 19999\n" + edges).edges, testing::StartsWith("20001>19999 0>1"));
}

TEST(Headers, WithSpacesInTheirQuotesAndTotalsBelow) {
  const Reading reading = Read("\"id \",\"from \",\"to \"\n1,5,6\n2,6,7\nTotal,11,13\n");
  EXPECT_EQ(reading.edges, "5>6 6>7");
  EXPECT_THAT(reading.notes, HasSubstr("hold the totals"));
}

TEST(Headers, OfWordsAboveWords) {
  EXPECT_EQ(Read("follower,followee\np,q\nq,r\n").edges, kPath);
  EXPECT_EQ(Read("0,1\np,q\nq,r\n").edges, kPath);
  EXPECT_EQ(Read("node1 node2\nnode3 node4\n").edges, "node1>node2 node3>node4");
}

TEST(CommentRows, NoneThatLooksLikeDataVanishes) {
  for (const char* text :
       {"1 2\n#2 3\n3 4\n", "1 2\n# 2 3\n3 4\n", "1\t2\n#N/A\t3\n3\t4\n", "#2 3\n1 2\n3 4\n"}) {
    EXPECT_EQ(Read(text).edges, "1>2 3>4") << text;
    EXPECT_THAT(Read(text).notes, HasSubstr("skipped rows that start like a comment")) << text;
  }
  EXPECT_THAT(Read(ManyEdges(" ") + "#1 2\n%3 4\n").notes, HasSubstr("skipped 2 rows in all"));
  EXPECT_THAT(Read("a b\n#c d\n").notes, HasSubstr("--comments none"));
  EXPECT_THAT(Read("# Part one\n1 2\n# Nodes: 7\n").notes, Not(HasSubstr("skipped")));
}

TEST(CommentRows, TagsNeedTheOption) {
  const char* text = "a b\n#c #d\n";
  EXPECT_THAT(Read(text).edges, AllOf(Refusal("in:2"), HasSubstr("--comments none")));
  EXPECT_EQ(Read(text, {.comments = ""}).edges, "a>b #c>#d");
  EXPECT_EQ(Read(text, {.comments = "#"}).edges, "a>b");
  EXPECT_EQ(Read("; c\n%a b\n", {.comments = ";"}).edges, "%a>b");
}

TEST(MissingValues, AreNoHub) {
  for (const char* word : {"\\N", "NULL", "NA", "", "nan", "None", "#N/A", "\"\"", "-"}) {
    const Reading reading = Read(fmt::format("from,to\n1,{0}\n2,{0}\n3,4\n", word));
    EXPECT_EQ(reading.edges, "(1) (2) 3>4") << word;
    EXPECT_THAT(reading.notes, HasSubstr("missing value for an end, the first on line 2"));
  }
  EXPECT_EQ(Read("\"a\",NA\n\"b\",\"NA\"\n").edges, "(a) b>NA");
  EXPECT_EQ(Read("ceo,\nann,ceo\nbo,ann\n").edges, "(ceo) ann>ceo bo>ann");
  EXPECT_THAT(Read(ManyEdges(",") + "NULL,5\n").edges, testing::EndsWith(" (5)"));
  EXPECT_EQ(Read("a\tb\t1\t\nb\tc\t2\t\nc\td\t3\tx\n").edges, "a>b b>c c>d");
}

TEST(MissingValues, AWordThatMayBeAKeyIsOneWithANote) {
  const char* text = "from,to\nNA,ZA\nZA,null\n";
  EXPECT_EQ(Read(text).edges, "NA>ZA ZA>null");
  EXPECT_THAT(Read(text).notes, HasSubstr("give --missing=NA"));
  EXPECT_EQ(Read(text, {.missing = {{"null"}}}).edges, "NA>ZA (ZA)");
  EXPECT_EQ(Read("a,NULL\n", {.missing = std::vector<std::string>()}).edges, "a>NULL");
  EXPECT_THAT(Read("1 -1\n2 1\n").notes, HasSubstr("give --missing=-1"));
  EXPECT_EQ(Read("1 0\n2 1\n3 0\n", {.missing = {{"0"}}}).edges, "(1) 2>1 (3)");
  EXPECT_EQ(Read("1 NULL\n", {.rows = Rows::kPairs}).edges, "1>NULL");
}

TEST(FloatKeys, AreTheIntegersThatTheySpell) {
  EXPECT_EQ(Read("1.000000000000000000e+00 2.500000000000000000e+01\n").edges, "1>25");
  EXPECT_EQ(Read("0.0e+00 1e+05\n100000 7.0\n").edges, "0>100000 100000>7");
  EXPECT_THAT(Read(ManyEdges(" ") + "1e+05 2.0\n").edges, testing::EndsWith(" 100000>2"));
  EXPECT_THAT(Read("1,1.23457E+11\n").notes, HasSubstr("may have been rounded"));
  EXPECT_EQ(Read("1 12e4\n2 3\n").edges, "1>12e4 2>3");
  EXPECT_EQ(Read("7.0 7.5\n8.0 7.0\n").edges, "7.0>7.5 8.0>7.0");
}

TEST(Direction, ByCosts) {
  const char* text =
      "id,source,target,cost,reverse_cost\n1,a,b,4,5\n2,b,c,2,-1\n3,c,d,-1,7\n4,d,e,-1,-1\n";
  EXPECT_EQ(Read(text, {.directed = true, .weighted = true}).edges,
            "a>b:4 b>a:5 b>c:2 d>c:7 (d) (e)");
  EXPECT_EQ(Read(text).edges, "a>b b>c d>c (d) (e)");
  EXPECT_THAT(Read(text).notes, AllOf(HasSubstr("only negative costs"), HasSubstr("--directed")));
  EXPECT_EQ(Read("source,target,km,cost,reverse_cost\na,b,9,-1,1\n",
                 {.directed = true, .weighted = true, .columns = {"source", "target", "km"}})
                .edges,
            "b>a:9");
  EXPECT_THAT(Read("from,to,cost\na,b,-1\n", {.weighted = true}).edges, Refusal("negative"));
}

TEST(Direction, ByAColumn) {
  for (const char* text :
       {"Source,Target,Type\n1,2,Undirected\n2,3,Directed\n", "u,v,oneway\n1,2,no\n3,2,-1\n",
        "1 -- 2\n3 <- 2\n", "from,to,bidirectional\n1,2,True\n2,3,False\n"}) {
    EXPECT_EQ(Read(text, {.directed = true}).edges, "1>2 2>1 2>3") << text;
  }
  EXPECT_THAT(Read("u,v,oneway\n1,2,F\n", {.directed = true}).notes,
              HasSubstr("'oneway' was not understood"));
  EXPECT_THAT(Read("from,to,Type\n1,2,Undirected\n2,3,Undirceted\n", {.directed = true}).edges,
              Refusal("in:3: 'Undirceted' is no direction"));
  EXPECT_EQ(Read("from,to,type\n1,2,mutual\n2,3,foe\n", {.directed = true}).edges, "1>2 2>3");
}

TEST(Lists, InEveryStyle) {
  for (const char* text :
       {"1 2 3\n2 3\n3\n", "1,2,3\n2,3,\n3,,\n", "1: 2 3\n2: 3\n3:\n", "1\t2,3\n2\t3\n3\t\n",
        "1 -> 2,3\n2 -> 3\n3 ->\n", "1: [2, 3]\n2: [3]\n3: []\n", "1,\"[2, 3]\"\n2,[3]\n3,[]\n"}) {
    EXPECT_EQ(Read(text, {.format = "adjacency"}).edges, "(1) 1>2 1>3 (2) 2>3 (3)") << text;
  }
  EXPECT_EQ(Read("a: b c\nb: c\n").edges, "(a) a>b a>c (b) b>c");
  EXPECT_EQ(Read("#made\na b c\n", {}, "g.adjlist").edges, "(a) a>b a>c");
  EXPECT_THAT(Read("a 1\nb {}\n", {}, "g.adjlist").edges, Refusal("with weights or attributes"));
  EXPECT_THAT(Read("1\t2,5\t3,7\n", {.format = "adjacency"}).edges, Refusal("with weights"));
}

TEST(Lists, OfAnyLength) {
  std::string text = "hub";
  std::string expected = "(hub)";
  for (int i = 0; text.size() < 3 * kMiB; ++i) {
    text += fmt::format("\tkey {}", i);
    expected += fmt::format(" hub>key {}", i);
  }
  EXPECT_TRUE(Read(text, {.format = "adjacency"}).edges == expected);
}

TEST(Lists, ThatAreReadAsEdgesSaySo) {
  for (const std::string& text : {std::string("1 2 3\n2 4 5\n3 4\n"), std::string("1\t2,3\n2\t3\n"),
                                  ManyEdges(" ") + "5 6 7 8\n"}) {
    EXPECT_THAT(Read(text).notes, HasSubstr("--format adjacency")) << text.substr(0, 20);
  }
  EXPECT_THAT(Read("(1, 2)\n(2, 3)\n").edges, Refusal("stray mark"));
  EXPECT_THAT(Read("a -> b;\nb -> c;\n").edges, Refusal("stray mark"));
}

TEST(Matrices, WithAndWithoutLabels) {
  for (const char* text :
       {",p,q,r\np,0,1,0\nq,0,0,1\nr,0,0,0\n",
        "\"p\" \"q\" \"r\"\n\"p\" 0 1 0\n\"q\" 0 0 1\n\"r\" NA 0 0\n",
        ",p,q,r,\np,0,1,0,\nq,0,0,1,\nr,0,0,0,\n", "name;p;q;r\np;;1;\nq;0;;1\nr;0;0;\n"}) {
    EXPECT_EQ(Read(text).edges, "(p) (q) (r) (p) p>q (q) q>r (r)") << text;
  }
  EXPECT_EQ(Read("0 2 0 0\n0 0 0 0\n0 0 0 0\n0.5 0 0 0\n", {.weighted = true}).edges,
            "(0) (1) (2) (3) (0) 0>1:2 (1) (2) (3) 3>0:0.5");
  EXPECT_THAT(Read("0 1 0\n1 0 1\n0 1 0\n").notes, HasSubstr("--format matrix"));
  EXPECT_THAT(Read(",x,y,z\np,1,0,1\nq,0,1,1\n").notes, HasSubstr("--format matrix"));
  EXPECT_EQ(Read(",x,y\np,1,0\n", {.format = "matrix"}).edges, "(x) (y) (p) p>x");
  EXPECT_EQ(Read(",w,x,y,z\np,1,0,0,0\nq,0,0,0,1\n").edges, "(w) (x) (y) (z) (p) p>w (q) q>z");
  EXPECT_EQ(Read(",0,1\n0,5,6\n1,6,7\n").edges, "5>6 6>7");
}

TEST(Exports, OfNodesAndEdges) {
  EXPECT_EQ(Read("_id,name,_start,_end,_type\n1,Ann,,,\n2,Bo,,,\n,,1,2,KNOWS\n").edges,
            "(1) (2) 1>2");
  const Reading nodes = Read("id,name,age\n1,Ann,30\n2,Bo,40\n");
  EXPECT_EQ(nodes.edges, "(1) (2)");
  EXPECT_THAT(nodes.notes, HasSubstr("list of vertices"));
}

TEST(Separators, ColonsInKeysAreNone) {
  EXPECT_EQ(Read("1::10::Up, up\n").edges, "1>10");
  EXPECT_EQ(Read("00:11:22 00:11:33\n").edges, "00:11:22>00:11:33");
  EXPECT_EQ(Read("g:target,g:source\nq,p\n").edges, "p>q");
  EXPECT_EQ(Read("std::sort std::swap\nstd::swap std::move\n").edges,
            "std::sort>std::swap std::swap>std::move");
}

TEST(Unsupported, IsRefusedByNameWithAWayOut) {
  EXPECT_THAT(Read("# a\nb 1\n", {}, "g.lgl").edges,
              Refusal("an LGL file, which is not supported; read it with igraph"));
  EXPECT_THAT(Read("<NUMBER OF ZONES> 1\n").edges, Refusal("TNTP"));
  EXPECT_THAT(Read("@prefix a: <b> .\n").edges, Refusal("Turtle"));
  EXPECT_THAT(Read("nodedef>name\n").edges, Refusal("GDF"));
  EXPECT_THAT(Read("PAR1\x15").edges, Refusal("rockhop[parquet]"));
}

}  // namespace
}  // namespace rockhop::test
