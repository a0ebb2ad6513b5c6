// Adding overlapping exports, and forgetting, must give the graph that reading the right rows at once gives.

#include <random>

#include "input/edge_text.h"
#include "rwne/config/config_json.h"
#include "rwne/graph/changes/repeated_rows.h"
#include "rwne/input/forget.h"
#include "rwne/input/guess/other_spellings.h"
#include "rwne/input/more_rows.h"

namespace rwne {
namespace {

struct LogRow {
  std::string source, target, text{};
};

struct RandomLog {
  explicit RandomLog(unsigned seed) : dice(seed) {
    const bool has_sides = seed % 2 == 0;
    const std::string extra = std::array{"", "weight", "rating", "event", "position"}[seed / 2 % 5];
    config.set("graph.time=date");
    config.set("graph.source=1");
    config.set("graph.target=2");
    config.set(has_sides ? "graph.sides=true" : seed % 4 == 1 ? "graph.directed=true" : "graph.directed=false");
    if (!has_sides) config.set("graph.sides=false");
    if (extra == "position") config.set("graph.position=position");
    if (extra == "rating") config.set("graph.dislike_below=3");
    if (extra == "event") config.set("graph.relation=event");
    if (seed % 3 == 0 && extra != "rating") config.set("graph.repeats=count");
    header = (has_sides ? "customer,product,date" : "from,to,date") + (extra.empty() ? "" : "," + extra) + "\n";
    for (int i = 0; i < 60; ++i) {
      const auto a = dice() % 6;
      LogRow row{fmt::format("n{}", a), fmt::format("{}{}", has_sides ? 'p' : 'n', (a + 1 + dice() % 5) % 6)};
      const std::string value =
          extra == "event" ? std::array{"view", "buy", "remove_from_cart"}[dice() % 3] : std::to_string(1 + dice() % 5);
      // Rows of one day are alike in their time, unless a pair's latest one decides.
      const std::string time = fmt::format("2024-03-{:02} 00:{:02}", 1 + i / 6, extra == "rating" ? i : 0);
      row.text = fmt::format("{},{},{}{}\n", row.source, row.target, time, extra.empty() ? "" : "," + value);
      rows.push_back(row);
    }
  }

  std::string text(std::span<const LogRow> some) const {
    std::string all = header;
    for (const LogRow& row : some) all += row.text;
    return all;
  }
  Dataset read(std::span<const LogRow> some) const { return load_dataset(config, {text(some)}); }

  void add(std::span<const LogRow> some, Dataset& known) const {
    InputFiles files;
    files.give("more", text(some));
    Addition addition =
        read_more_rows("more", with_open_keys(config, known.reading.settings).graph, known.graph, files).addition;
    remove_forgotten_rows(known.graph, known.lineage.forgotten, addition);
    remove_known_rows(known.graph, addition);
    known.graph = with_addition(std::move(known.graph), std::move(addition));
  }

  std::mt19937 dice;
  Config config;
  std::string header;
  std::vector<LogRow> rows;
};

// All that a graph holds, by names. Weights are rounded.
std::multiset<std::string> content_of(const Graph& graph) {
  std::multiset<std::string> lines;
  const auto pair = [&](const auto& ends, bool has_direction) {
    const auto [a, b] = std::pair(graph.names[ends.source], graph.names[ends.target]);
    return has_direction || a < b ? fmt::format("{} {}", a, b) : fmt::format("{} {}", b, a);
  };
  for (NodeId node = 0; node < graph.nodes(); ++node) lines.emplace(graph.names[node]);
  graph.for_each_edge([&](Edge edge, float weight) {
    lines.insert(fmt::format("edge {} {:.3f}", pair(edge, graph.directed), weight));
  });
  for (const TimedEdge& row : graph.history)
    lines.insert(fmt::format("row {} {} {}", pair(row.ends, graph.directed), row.time, row.weight));
  for (const OrderedRow& row : graph.order)
    lines.insert(fmt::format("order {} {} {}", pair(row, true), row.time, row.position));
  for (const Edge ends : graph.disliked) lines.insert("dislike " + pair(ends, false));
  for (const Fact& fact : graph.facts)
    lines.insert(fmt::format("fact {} {}", pair(fact, graph.directed), graph.relations[fact.relation].name));
  return lines;
}

std::string differences(const Graph& a, const Graph& b) {
  std::vector<std::string> lines;
  std::ranges::set_symmetric_difference(content_of(a), content_of(b), std::back_inserter(lines));
  return fmt::to_string(fmt::join(lines, "; "));
}

TEST(Changes, OverlappingExportsGiveTheirUnion) {
  for (unsigned seed = 0; seed < 240; ++seed) {
    RandomLog log(seed);
    const std::span rows(log.rows);
    Dataset grown = log.read(rows.first(20 + log.dice() % 20));  // It may end in the middle of a day.
    const auto later = rows.subspan(6 * (log.dice() % 4));
    log.add(later, grown);
    ASSERT_EQ(differences(grown.graph, log.read(rows).graph), "") << seed;
    const Graph once = grown.graph;
    log.add(later, grown);
    ASSERT_TRUE(grown.graph.checksum() == once.checksum() && grown.graph.order == once.order) << seed;
  }
}

TEST(Changes, WhatIsForgottenStaysOutOfOldRowsAndComesBackWithNewOnes) {
  for (unsigned seed = 0; seed < 240; ++seed) {
    RandomLog log(seed);
    const std::span rows(log.rows);
    Dataset dataset = log.read(rows.first(42));
    const LogRow pair = rows[log.dice() % 42];
    const std::string node = rows[log.dice() % 42].source;
    forget({{node}, {{pair.source, pair.target}}, {}}, false, dataset);
    std::vector<LogRow> left;
    std::ranges::copy_if(rows.first(42), std::back_inserter(left), [&](const LogRow& row) {
      const bool is_turned = !dataset.graph.directed && row.source == pair.target && row.target == pair.source;
      return row.source != node && row.target != node && !is_turned &&
             (row.source != pair.source || row.target != pair.target);
    });
    ASSERT_EQ(differences(dataset.graph, log.read(left).graph), "") << seed;
    log.add(rows.first(42), dataset);
    ASSERT_EQ(differences(dataset.graph, log.read(left).graph), "") << seed;
    if (!dataset.graph.facts.empty()) continue;  // A pair's rows do not say which of its relations are the old ones.
    log.add(rows, dataset);
    left.insert(left.end(), rows.begin() + 42, rows.end());
    ASSERT_EQ(differences(dataset.graph, log.read(left).graph), "") << seed;
  }
}

TEST(Changes, FindsIdsInAnotherSpelling) {
  const auto is_respelt = [](const std::string& given, const std::string& known) {
    GraphBuilder builder;
    builder.add_edge(known, "other");
    return !other_spellings({given}, builder.build()).empty();
  };
  for (const auto& [given, known] : {std::pair("p50", "P50"),
                                     {"17", "0017"},
                                     {"17.0", "17"},
                                     {"1,017", "1017"},
                                     {"12\u00A0000", "12000"},
                                     {"SKU-007", "sku7"},
                                     {"ÉCLAIR", "e\u0301clair"},
                                     {"550e8400e29b41d4", "550E8400-E29B-41D4"}})
    EXPECT_TRUE(is_respelt(given, known)) << given;
  for (const auto& [given, known] :
       {std::pair("1-12", "11-2"), {"100", "10"}, {"1.05", "1.5"}, {"-1", "1"}, {"P5", "P50"}, {"a", "a"}})
    EXPECT_FALSE(is_respelt(given, known)) << given;
}

}  // namespace
}  // namespace rwne
