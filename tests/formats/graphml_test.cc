#include <fstream>

#include "tests/formats/reading.h"
#include "tests/support/folder.h"

namespace rockhop::test {
namespace {

std::string GraphMl(std::string_view keys, std::string_view graph, const char* way = "directed") {
  return fmt::format(
      R"(<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}<graph edgedefault="{}">{}</graph></graphml>)",
      keys, way, graph);
}

constexpr std::string_view kWeight = R"(<key id="w" for="edge" attr.name="weight"/>)";

TEST(GraphMl, NodesEdgesDirectionsAndDefaults) {
  const std::string text =
      GraphMl(R"(<key id="w" for="edge" attr.name="weight"><default>2</default></key>)",
              R"(<node id="alone"/><edge source="a" target="b &amp; c"><data key="w"> 0.5
         </data></edge><edge source="d" target="a" directed="false"/>)");
  EXPECT_EQ(Read(text, {.directed = true, .weighted = true}).edges,
            "(alone) a>b & c:0.5 d>a:2 a>d:2");
  EXPECT_EQ(Read(text).edges, "(alone) a>b & c d>a");
  EXPECT_EQ(
      Read(GraphMl("", R"(<edge source="1" target="2"/>)", "undirected"), {.directed = true}).edges,
      "1>2 2>1");
}

TEST(GraphMl, AttributesAreColumns) {
  const std::string text = GraphMl(
      R"(<key id="a" for="edge" attr.name="from"/><key id="b" for="edge" attr.name="to"/>
         <key id="k" for="edge" attr.name="length" attr.type="long"/>
         <key id="l" for="edge" attr.name="length" attr.type="double"/>
         <key id="n" for="node" attr.name="weight"/>)",
      R"(<edge source="1" target="2"><data key="k">3</data><data key="a">8</data></edge>
         <edge source="2" target="3"><data key="l">0.5</data><data key="a">9</data></edge>)");
  EXPECT_EQ(Read(text, {.weighted = true}).edges, "1>2:3 2>3:0.5");
  EXPECT_EQ(Read(text, {.weighted = true, .columns = {"source", "target", "from"}}).edges,
            "1>2:8 2>3:9");
  EXPECT_EQ(Read(text, {.where = {{"from", {"9"}}}}).edges, "2>3");
  EXPECT_THAT(Read(GraphMl(kWeight, R"(<edge source="1" target="2"/>)"), {.weighted = true}).notes,
              testing::HasSubstr("without a weight have 1"));
}

TEST(GraphMl, NestedGraphsAreOneAndDataIsNoPartOfIt) {
  EXPECT_EQ(Read(GraphMl("", R"(<node id="g"><data key="x"><node id="no"/></data>
                                <graph edgedefault="undirected"><edge source="a" target="b"/></graph></node>
                                <y:edge xmlns:y="urn:y" source="no" target="no"/><edge source="g" target="a"/>)"),
                 {.directed = true})
                .edges,
            "(g) a>b b>a g>a");
}

TEST(GraphMl, WhatCannotBeReadIsRefusedByLine) {
  const std::string whole = GraphMl("", "\n<edge source='1' target='2'/>\n");
  EXPECT_THAT(Read(whole.substr(0, whole.size() - 12)).edges,
              Refusal("in:3: the file is truncated"));
  EXPECT_THAT(Read(GraphMl("", "\n<edge source='1'/>")).edges,
              Refusal("in:2: the edge has no target"));
  EXPECT_THAT(Read(GraphMl("", "<hyperedge/>")).edges, Refusal("hyperedges"));
  EXPECT_THAT(Read(GraphMl("", "</graph><graph>")).edges, Refusal("several graphs"));
  EXPECT_THAT(
      Read(GraphMl(kWeight, "\n<edge source='1' target='2'><data key='w'>-1</data></edge>\n"),
           {.weighted = true})
          .edges,
      Refusal("in:2: the weight"));
  EXPECT_THAT(Read(GraphMl("", "<node id='" + std::string(5 * kMiB, 'k') + "'/>")).edges,
              Refusal("a tag is longer"));
}

TEST(GraphMl, EntitiesAreNeitherFetchedNorExpandedWithoutBound) {
  const auto with = [](const std::string& entities, const char* graph) {
    return Read("<!DOCTYPE graphml [" + entities + "]>" + GraphMl(kWeight, graph),
                {.weighted = true})
        .edges;
  };
  EXPECT_EQ(with("<!ENTITY a 'Ann'>", "<node id='&a;'/>"), "(Ann)");

  const TempFolder folder;
  std::ofstream(folder / "weight") << "7";
  EXPECT_THAT(with(fmt::format("<!ENTITY w SYSTEM 'file://{}'>", folder / "weight"),
                   "<edge source='1' target='2'><data key='w'>&w;</data></edge>"),
              Refusal("external entities"));

  std::string laughs = "<!ENTITY e0 'ha'>";
  for (int i = 1; i <= 40; ++i) laughs += fmt::format("<!ENTITY e{0} '&e{1};&e{1};'>", i, i - 1);
  EXPECT_THAT(with(laughs, "<node id='&e40;'/>"), Refusal("amplification"));
}

}  // namespace
}  // namespace rockhop::test
