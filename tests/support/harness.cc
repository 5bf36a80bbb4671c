#include "tests/support/harness.h"

#include <sstream>

#include "engine/db/read/reader.h"
#include "engine/db/upkeep/checkpoint.h"
#include "engine/db/upkeep/current_labels.h"
#include "engine/graph/hierarchy/paged_hierarchy.h"

namespace rockhop::test {
namespace {

std::string EntryText(Direction direction, const std::string& vertex, const std::string& landmark,
                      uint64_t micros) {
  return fmt::format("{} {} {} {}", vertex, direction == kForward ? "from" : "to", landmark,
                     Length::Micros(micros).ToString());
}

// A vertex has an entry for landmark r unless a shortest path from r passes another landmark.
void AddDefinedEntries(const Model& graph, Direction direction,
                       const std::vector<std::string>& landmarks, std::set<std::string>& entries) {
  std::vector<Reach> reaches;
  reaches.reserve(landmarks.size());
  for (const std::string& landmark : landmarks) {
    reaches.push_back(graph.lists().contains(landmark) ? graph.From(landmark)
                                                       : Reach{{landmark, 0}});
  }
  const auto at_zero = [&](size_t from, size_t to) {
    return reaches[from].contains(landmarks[to]) && reaches[from].at(landmarks[to]) == 0;
  };
  for (size_t r = 0; r < landmarks.size(); ++r) {
    Reach uncovered = reaches[r];
    for (size_t q = 0; q < landmarks.size(); ++q) {
      if (!reaches[r].contains(landmarks[q])) continue;
      entries.insert("highway " +
                     EntryText(direction, landmarks[q], landmarks[r], reaches[r].at(landmarks[q])));
      if (q >= r && at_zero(r, q) && at_zero(q, r)) continue;
      for (const std::string& v : graph.Behind(reaches[r], landmarks[q])) uncovered.erase(v);
    }
    for (const auto& [v, distance] : uncovered)
      entries.insert(EntryText(direction, v, landmarks[r], distance));
  }
}

void ExpectRowsOfCore(GraphWriter& graph, Direction direction, const Model& model) {
  PagedLabels& core = graph.labels();
  const auto name = [&](Vertex c) {
    return graph.keys().KeyOf(VertexOfLabelled(graph, c)).ToString();
  };
  for (int lane = 0; lane < core.landmarks().size(); ++lane) {
    const std::string landmark = name(core.landmarks()[lane]);
    Reach reach = model.From(landmark);
    reach[landmark] = 0;  // It may have been removed.
    for (Vertex c = 0; c < core.slots(); ++c) {
      const Distance distance = core.format().Get(core.Row(direction, c), lane);
      Answer stored;
      if (distance != kInfinite) stored = {Answer::kDistance, ToLength(distance, graph.weighted())};
      ASSERT_EQ(stored, AnswerIn(reach, name(c))) << landmark << " and " << name(c);
    }
  }
}

void ExpectDetails(Db& db, const Model& model, const std::string& source, const std::string& target,
                   Answer truth) {
  SCOPED_TRACE(fmt::format("from {} to {}", source, target));
  ExpectPath(Check(db.ShortestPath(source, target)), model, source, target, truth);
  const Bounds bounds = Check(db.DistanceBounds(source, target));
  if (truth.kind != Answer::kDistance) {
    EXPECT_FALSE(bounds.upper);
    return;
  }
  ASSERT_TRUE(bounds.lower);
  EXPECT_LE(*bounds.lower, truth.length);
  EXPECT_GE(bounds.upper.value_or(truth.length), truth.length);
  EXPECT_EQ(Check(db.Distance(source, target, {.max = truth.length})), truth);
  if (truth.length == Length()) return;
  const Length less = Length::Micros(truth.length.micros() - 1);
  EXPECT_EQ(Check(db.Distance(source, target, {.max = less})), (Answer{Answer::kBeyond, less}));
}

}  // namespace

void ExpectPath(const Path& path, const Model& model, const std::string& source,
                const std::string& target, Answer truth) {
  ASSERT_EQ(path.answer, truth);
  ASSERT_EQ(path.keys.empty(), truth.kind != Answer::kDistance);
  if (path.keys.empty()) return;
  EXPECT_EQ(path.keys.front(), Key(source));
  EXPECT_EQ(path.keys.back(), Key(target));
  uint64_t length = 0;
  std::set<std::string> seen{source};
  for (size_t i = 1; i < path.keys.size(); ++i) {
    const Reach& list = model.lists().at(path.keys[i - 1].ToString());
    ASSERT_TRUE(list.contains(path.keys[i].ToString()));
    ASSERT_TRUE(seen.insert(path.keys[i].ToString()).second);
    length += list.at(path.keys[i].ToString());
  }
  EXPECT_EQ(length, truth.length.micros());
}

testing::AssertionResult Fails(const Status& status, Code code, std::string_view words) {
  if (status.code() == code && status.message().find(words) != std::string::npos)
    return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << "code " << static_cast<int>(status.code()) << ": " << status.message();
}

uint64_t BaseSeed() {
  const char* seed = std::getenv("ROCKHOP_TEST_SEED");  // NOLINT(concurrency-mt-unsafe)
  return seed != nullptr ? std::stoull(seed) : 1;
}

Environment Ample(const Files& files) {
  Environment environment({.memory = Budget::kLeast, .threads = 2});
  environment.files = files;
  // So that a writer spills into its own folder, where a power loss can leave the files.
  environment.temporary_folders = {TempFolder::Parent()};
  return environment;
}

Environment Tiny(const Files& files, Kind kind) {
  Environment environment = Ample(files);
  Budget& budget = environment.budget;
  const bool has_weights = kind.weighted || tuning.contraction.forced;
  budget.least_ring = (has_weights ? 36 : 14) * kKiB;
  budget.pages = budget.least_ring + (has_weights ? 56 : 20) * kKiB;
  if (kind.directed) budget.pages += 12 * kKiB;  // Its tables would leave a rebuild nothing.
  budget.bulk = 16 * kKiB;
  budget.repair = 768;
  budget.reader_pages = 0;
  budget.queries = 2 * kMiB;
  environment.segment_bytes = 256;
  return environment;
}

void LoadModel(const std::string& path, const Model& model, const Environment& environment,
               LandmarkOptions landmarks) {
  LoadOptions options;
  static_cast<IndexOptions&>(options) = {model.kind().directed, model.kind().weighted, landmarks};
  LoadIndex(
      path, [&](EdgeSink& sink) { return model.SendTo(sink); }, options, environment);
}

Model Exported(Db& db) {
  Model model({db.GetIndexOptions().directed, db.GetIndexOptions().weighted});
  Check(db.Export(model));
  return model;
}

std::set<std::string> StoredLabels(InspectableDb& db) {
  std::set<std::string> entries;
  Check(db.Inspect([&](GraphWriter& graph) {
    const PagedGraph::Use use(graph);
    const auto text = [&](Direction direction, Vertex v, int lane, Distance distance) {
      Dictionary& keys = graph.keys();
      return EntryText(direction, keys.KeyOf(v).ToString(),
                       keys.KeyOf(graph.labels().landmarks()[lane]).ToString(),
                       ToLength(distance, graph.weighted()).micros());
    };
    for (const Direction direction : Directions(graph.directed())) {
      const UnstoredChanges changes = graph.Unstored();
      CurrentLabels labels(graph, changes, direction);
      for (uint32_t page = 0; page < graph.state().pages(kRows); ++page) {
        labels.Read(page).ForEach([&](int slot, int lane, Distance distance) {
          entries.insert(text(direction, page * LabelPage::kVertices + slot, lane, distance));
        });
      }
      for (int q = 0; q < graph.labels().landmarks().size(); ++q) {
        for (int r = 0; r < graph.labels().landmarks().size(); ++r) {
          const Distance distance = labels.highway().Between(r, q);
          if (distance != kInfinite)
            entries.insert("highway " +
                           text(direction, graph.labels().landmarks()[q], r, distance));
        }
      }
    }
  }));
  return entries;
}

void ExpectMinimalLabels(InspectableDb& db, const Model& model) {
  std::vector<std::string> landmarks;
  bool has_hierarchy = false;
  Check(db.Inspect([&](GraphWriter& graph) {
    const PagedGraph::Use use(graph);
    has_hierarchy = graph.info().hierarchy.exists;
    if (has_hierarchy) {
      ExpectRowsOfCore(graph, kForward, model);
      return ExpectRowsOfCore(graph, kBackward, model.Reversed());
    }
    for (const Vertex v : graph.labels().landmarks().vertices())
      landmarks.push_back(graph.keys().KeyOf(v).ToString());
  }));
  if (has_hierarchy) return;
  std::set<std::string> defined;
  AddDefinedEntries(model, kForward, landmarks, defined);
  if (model.kind().directed) AddDefinedEntries(model.Reversed(), kBackward, landmarks, defined);
  const std::set<std::string> stored = StoredLabels(db);
  std::vector<std::string> differences;
  std::ranges::set_symmetric_difference(stored, defined, std::back_inserter(differences));
  EXPECT_EQ(differences, std::vector<std::string>());
}

void ExpectAnswers(Db& db, const Model& model, size_t sources, size_t targets, Random& random) {
  std::vector<std::string> keys = model.Keys();
  std::shuffle(keys.begin(), keys.end(), random);
  std::vector<std::string> starts = keys;
  starts.resize(std::min(keys.size(), sources));
  for (const std::string& source : starts) {
    std::shuffle(keys.begin(), keys.end(), random);
    const Reach reach = model.From(source);
    std::vector<Key> ends;
    std::vector<KeyPair> pairs;
    std::vector<Answer> truth;
    for (size_t i = 0; i < std::min(targets, keys.size()); ++i) {
      ends.emplace_back(keys[i]);
      pairs.push_back({source, keys[i]});
      truth.push_back(AnswerIn(reach, keys[i]));
      if (i < 2) ExpectDetails(db, model, source, keys[i], truth.back());
    }
    ASSERT_EQ(Check(db.Distances(pairs)), truth) << "from " << source;
    ASSERT_EQ(Check(db.DistancesFrom(source, ends)), truth) << "from " << source;
    Reach list;
    for (const Neighbour& neighbour : Check(db.Neighbours(source)))
      list[neighbour.key.ToString()] = neighbour.weight.micros();
    ASSERT_EQ(list, model.lists().at(source));
    ASSERT_EQ(Check(db.Degree(source)), list.size());
  }
}

Harness::Harness(Model graph, LandmarkOptions landmarks, bool tiny)
    : model(std::move(graph)),
      environment(tiny ? Tiny(system.files(), model.kind()) : Ample(system.files())) {
  LoadModel(path, model, environment, landmarks);
  Reopen();
}

void Harness::Write(const std::vector<Change>& changes) {
  Check(db->Write(ToBatch(changes)));
  for (const Change& change : changes) model.Apply(change);
}

void Harness::Reopen() {
  if (db) Check(db->Close());
  db = OpenIndex(path, options, environment);
}

std::unique_ptr<InspectableDb> Harness::OpenReader() const {
  Options read_only;
  read_only.read_only = true;
  return OpenIndex(path, read_only, environment);
}

void Harness::Disturb(Random& random) {
  const uint64_t plan = random() % 12;
  if (plan == 0) Kill();
  if (plan <= 1) Reopen();
  if (plan == 2) Check(db->Checkpoint());
}

void Harness::ExpectSound() {
  EXPECT_TRUE(Exported(*db) == model);
  const Stats stats = Check(db->GetStats());
  EXPECT_EQ(stats.vertices, model.lists().size());
  EXPECT_EQ(stats.edges, model.CountEdges());
  EXPECT_EQ(db->Verify().message(), "");
  ExpectMinimalLabels(*db, model);
  Random random(stats.edges);
  ExpectAnswers(*db, model, 4, 50, random);
}

Model GraphOf(std::string_view edges, Kind kind) {
  Model model(kind);
  std::istringstream words{std::string(edges)};
  for (std::string word; words >> word;) {
    const size_t colon = std::min(word.find(':'), word.size());
    const size_t dash = word.find('-');
    const std::string source = word.substr(0, dash);
    const Length weight =
        colon < word.size() ? Check(Length::Parse(word.substr(colon + 1))) : Length::Units(1);
    Check(model.AddEdge(
        source, dash == std::string::npos ? source : word.substr(dash + 1, colon - dash - 1),
        weight));
  }
  return model;
}

}  // namespace rockhop::test
