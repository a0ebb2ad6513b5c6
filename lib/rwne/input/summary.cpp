// The account of a dataset that `inspect` and `train` give.

#include <fmt/ranges.h>

#include "rwne/graph/nodes/label_copies.h"
#include "rwne/graph/time/order.h"
#include "rwne/input/dataset.h"
#include "rwne/input/summary_of_tables.h"
#include "rwne/input/table/dates.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

Json first_edges_of(const Dataset& dataset) {
  Json edges = Json::array();
  for (const auto& [ends, weight] : dataset.reading.first_edges) {
    edges.push_back(Json::array({dataset.graph.names[ends.source], dataset.graph.names[ends.target]}));
    if (weight) edges.back().push_back(*weight);
  }
  return edges;
}

std::string edges_and_sides_text(const Json& summary) {
  std::vector<std::string> edges;
  for (const Json& edge : summary["first_edges"]) {
    edges.push_back(fmt::format("{} {} {}", quote(edge[0].get<std::string>()), summary["directed"] ? "->" : "--",
                                quote(edge[1].get<std::string>())));
    if (edge.size() > 2) edges.back() += fmt::format(" ({})", edge[2].get<double>());
  }
  std::string text = fmt::format("\n  first edges: {}", fmt::join(edges, ", "));
  const Json& sides = summary["sides"];
  if (sides.is_null()) return summary.contains("tables") ? text + kinds_text(summary["kinds"]) : text;
  const auto side = [&](std::size_t i) {
    return fmt::format("{} {}", sides[i]["nodes"].dump(), sides[i]["name"].get<std::string>());
  };
  return text + fmt::format("\n  two sides: {} and {}", side(0), side(1));
}

// The commonest first.
Json relations_in(const Dataset& dataset) {
  const Graph& graph = dataset.graph;
  std::vector<std::uint64_t> counts(graph.relations.size());
  if (graph.facts.empty() && !counts.empty()) counts[0] = graph.edges() + dataset.held_out.size();
  for (const Facts* facts : {&graph.facts, &dataset.held_out_facts}) {
    for (const Fact& fact : *facts) ++counts[fact.relation];
  }
  std::vector<Json> relations;
  for (std::size_t i = 0; i < counts.size(); ++i)
    relations.push_back({{"name", graph.relations[i].name}, {"edges", counts[i]}, {"links", graph.relations[i].links}});
  std::ranges::stable_sort(relations, std::greater(),
                           [](const Json& one) { return one["edges"].get<std::uint64_t>(); });
  return relations;
}

std::string relations_text(const Json& relations) {
  constexpr std::size_t kMostShown = 12;
  std::vector<std::string> counts;
  for (std::size_t i = 0; i < std::min(relations.size(), kMostShown); ++i) {
    counts.push_back(fmt::format("{} {}{}", quote(relations[i]["name"].get<std::string>()),
                                 relations[i]["edges"].dump(), relations[i]["links"] ? "" : " (no links)"));
  }
  if (relations.size() > kMostShown) counts.push_back(fmt::format("and {} more", relations.size() - kMostShown));
  return counts.empty() ? "" : fmt::format("\n  relations: {}", fmt::join(counts, ", "));
}

// With several relations these are the linked pairs, and each relation has a count of its own.
// A low rating is an edge of the file, unless the settings say that it is none.
std::uint64_t edges_read(const Dataset& dataset) {
  const Cleanup& cleanup = dataset.reading.cleanup;
  const bool found_dislikes = cleanup.ratings && cleanup.ratings->is_guessed;
  const Graph& graph = dataset.graph;
  std::uint64_t edges = graph.edges() + dataset.held_out.size();
  if (graph.directed && !graph.facts.empty() && !graph.kinds.are_linked_tables())
    edges = undirected(dataset.holds_out() ? dataset.whole_graph() : graph).edges();
  return edges + (found_dislikes ? cleanup.dislikes : 0);
}

}  // namespace

std::vector<std::string> warnings_of(const Dataset& dataset) {
  std::vector<std::string> warnings = dataset.reading.warnings;
  if (dataset.labels) warnings.insert(warnings.end(), dataset.labels->warnings.begin(), dataset.labels->warnings.end());
  if (dataset.test) warnings.insert(warnings.end(), dataset.test->warnings.begin(), dataset.test->warnings.end());
  const bool may_follow_arcs = dataset.graph.directed && dataset.graph.relations.empty();
  const std::size_t dead_ends = may_follow_arcs ? dataset.graph.dead_ends() - dataset.graph.lone.size() : 0;
  if (dead_ends >= 5 && 5 * dead_ends >= dataset.graph.nodes()) {
    warnings.push_back(fmt::format(
        "{} of {} nodes are dead ends: no edge leaves them, so the paper's walks do not start there and their "
        "vectors are poor; use a preset or walk.both_ways=true, or set graph.directed=false",
        dead_ends, dataset.graph.nodes()));
  }
  const Features& features = dataset.graph.features;
  warnings.insert(warnings.end(), features.warnings.begin(), features.warnings.end());
  const std::size_t rows = dataset.graph.nodes() - features.nodes_without + features.unknown_nodes;
  if (2 * (features.unknown_nodes + features.new_nodes) > rows && features.nodes_without > 0) {
    warnings.emplace_back("most rows of features name no node of the graph; check features.node");
  }
  for (const NodeTable& table : dataset.catalogue)
    warnings.insert(warnings.end(), table.warnings.begin(), table.warnings.end());
  if (!dataset.labels) return warnings;
  if (const auto copy = find_copy_in_links(dataset.graph, *dataset.labels)) warnings.push_back(*copy);
  return warnings;
}

Json summarise(const Dataset& dataset) {
  const Graph& graph = dataset.graph;
  const Reading& reading = dataset.reading;
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  Json summary = {{"nodes", graph.nodes()},
                  {"edges", edges_read(dataset)},
                  {"directed", graph.directed},
                  {"weighted", graph.weighted()},
                  {"format", or_null(reading.format)},
                  {"encoding", or_null(reading.encoding)},
                  {"gzipped", reading.gzipped},
                  {"separator", or_null(reading.separator)},
                  {"header", !reading.header.empty()},
                  {"source_column", or_null(reading.source_column)},
                  {"target_column", or_null(reading.target_column)},
                  {"weight_column", or_null(reading.weight_column)},
                  {"repeats_merged", reading.cleanup.repeats},
                  {"self_loops_dropped", reading.cleanup.self_loops},
                  {"zero_weights_dropped", reading.cleanup.zero_weights},
                  {"missing_weights", reading.cleanup.missing_weights},
                  {"dead_ends", graph.dead_ends() - graph.lone.size()},
                  {"held_out_edges", std::max(dataset.held_out.size(), dataset.held_out_facts.size())},
                  {"notes", reading.notes},
                  {"container", or_null(reading.container)},
                  {"sides", graph.kinds.are_two_sides() ? summarise_kinds(graph.kinds) : Json()},
                  {"first_edges", first_edges_of(dataset)},
                  {"decisions", reading.decisions},
                  {"warnings", warnings_of(dataset)},
                  {"sheet", or_null(reading.sheet)},
                  {"rows_left_out", reading.rows_left_out},
                  {"rows_with_empty_end", reading.empty_ends},
                  {"dislikes", reading.cleanup.dislikes},
                  {"kinds", summarise_kinds(graph.kinds)},
                  {"nodes_without_edges", graph.lone.size()},
                  {"relation_column", or_null(reading.relation_column)},
                  {"relations", relations_in(dataset)}};
  if (!reading.position_column.empty()) summary["position_column"] = reading.position_column;
  if (!graph.order.empty()) {
    std::size_t baskets = 0;
    for (const OrderedRows rows : by_source(graph.order)) baskets += by_basket(rows).size();
    summary["baskets"] = baskets;
  }
  if (!graph.history.empty()) {
    const Period period = period_of(graph.history);
    summary["time_column"] = or_null(reading.time_column);
    summary["first_time"] = date_text(period.begin).value_or("");
    summary["last_time"] = date_text(period.end).value_or("");
    if (reading.date_order != DateOrder::kAuto) summary["date_order"] = word_for(reading.date_order);
  }
  if (dataset.test) {
    summary["test"] = {{"edges", std::max(dataset.test->edges.size(), dataset.test->facts.size())},
                       {"known_edges", dataset.test->known_edges},
                       {"edges_with_unknown_end", dataset.test->edges_of_strangers}};
  }
  if (!reading.tables.empty()) summary["tables"] = summarise_tables(reading.tables);
  if (!dataset.catalogue.empty()) summary["node_tables"] = summarise_catalogue(dataset.catalogue, graph.names);
  if (const Features& features = graph.features; features.exist()) {
    summary["features"] = {{"nodes", graph.nodes() - features.nodes_without},
                           {"columns", features.matrix.width},
                           {"nodes_without", features.nodes_without},
                           {"not_in_graph", features.unknown_nodes},
                           {"empty_cells", features.empty_cells},
                           {"notes", features.notes},
                           {"new_nodes", features.new_nodes},
                           {"columns_read", summarise_columns(features)}};
  }
  if (dataset.labels) {
    const std::size_t unknown = dataset.labels->nodes.size() - graph.names.count_known(dataset.labels->nodes);
    summary["labels"] = {{"nodes", dataset.labels->nodes.size()},
                         {"classes", dataset.labels->classes.size()},
                         {"not_in_graph", unknown},
                         {"notes", dataset.labels->notes}};
  }
  return summary;
}

std::string reading_text(const std::string& file, const Json& summary) {
  const auto count = [&](const char* key) { return summary.at(key).get<std::uint64_t>(); };
  const auto word = [&](const char* key) {
    return summary.value(key, Json()).is_null() ? "" : summary[key].get<std::string>();
  };
  std::string text = fmt::format("{}: {} nodes, {} edges, {}, {}\n  format {}", file, count("nodes"), count("edges"),
                                 summary["directed"] ? "directed" : "undirected",
                                 summary["weighted"] ? "weighted" : "unweighted", word("format"));
  if (summary["gzipped"]) text += ", gzipped";
  if (!word("container").empty()) text += ", from " + word("container");
  if (!word("sheet").empty()) text += ", sheet " + quote(word("sheet"));
  if (!word("encoding").empty()) text += ", " + word("encoding");
  if (!word("separator").empty()) text += ", separator " + quote(word("separator"));
  if (!word("source_column").empty()) {
    text += fmt::format(", {}\n  columns: source {}, target {}", summary["header"] ? "with a header" : "no header",
                        word("source_column"), word("target_column"));
  }
  if (!word("weight_column").empty()) text += ", weight " + word("weight_column");
  if (!word("relation_column").empty()) text += ", relation " + word("relation_column");
  if (!word("time_column").empty()) text += ", time " + word("time_column");
  if (!word("position_column").empty()) text += ", position " + word("position_column");
  if (summary.contains("first_time")) text += fmt::format("\n  from {} to {}", word("first_time"), word("last_time"));
  text += edges_and_sides_text(summary) + relations_text(summary.value("relations", Json::array()));
  text += fmt::format("\n  repeats merged {}, self-loops dropped {}, zero weights dropped {}, dead ends {}",
                      count("repeats_merged"), count("self_loops_dropped"), count("zero_weights_dropped"),
                      count("dead_ends"));
  if (count("rows_left_out") > 0) text += fmt::format("\n  rows left out by graph.where: {}", count("rows_left_out"));
  if (count("rows_with_empty_end") > 0)
    text += fmt::format("\n  rows skipped for an empty end: {}", count("rows_with_empty_end"));
  if (count("dislikes") > 0) text += fmt::format("\n  dislikes, which are no links: {}", count("dislikes"));
  if (count("missing_weights") > 0)
    text += fmt::format("\n  edges without a weight, counted as 1: {}", count("missing_weights"));
  if (count("held_out_edges") > 0) text += fmt::format("\n  edges held out of training: {}", count("held_out_edges"));
  for (const Json& note : summary["notes"]) {
    if (!contains(summary["warnings"], note)) text += "\n  " + note.get<std::string>();
  }
  text += tables_text(summary.value("tables", Json::array()));
  if (summary.contains("features")) {
    const Json& features = summary["features"];
    text += fmt::format(
        "\nfeatures: {} columns for {} nodes; {} nodes have none, {} are not in the graph, and {} cells are empty",
        features["columns"].dump(), features["nodes"].dump(), features["nodes_without"].dump(),
        features["not_in_graph"].dump(), features["empty_cells"].dump());
    if (count("nodes_without_edges") > 0)
      text += fmt::format("\n  nodes without an edge, which their features place: {}", count("nodes_without_edges"));
    text += columns_text(features["columns_read"]);
    for (const Json& note : features["notes"]) text += "\n  " + note.get<std::string>();
  }
  text += catalogue_text(summary.value("node_tables", Json::array()));
  if (summary.contains("test")) {
    const Json& test = summary["test"];
    text += fmt::format("\ntest: {} new edges to score; left out are {} that are known, and {} with an unknown end",
                        test["edges"].dump(), test["known_edges"].dump(), test["edges_with_unknown_end"].dump());
  }
  if (summary.contains("labels")) {
    const Json& labels = summary["labels"];
    text += fmt::format("\nlabels: {} nodes in {} classes; {} are not in the graph", labels["nodes"].dump(),
                        labels["classes"].dump(), labels["not_in_graph"].dump());
    for (const Json& note : labels["notes"]) text += "\n  " + note.get<std::string>();
  }
  for (const Json& warning : summary["warnings"]) text += "\nwarning: " + warning.get<std::string>();
  return text;
}

}  // namespace rwne
