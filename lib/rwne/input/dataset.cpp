#include "rwne/input/dataset.h"

#include "rwne/config/config_json.h"
#include "rwne/graph/changes/fact_changes.h"
#include "rwne/graph/changes/holdout.h"
#include "rwne/graph/time/order.h"
#include "rwne/input/containers/data_files.h"
#include "rwne/input/links/read_tables.h"
#include "rwne/input/more_rows.h"
#include "rwne/input/nodes/match_nodes.h"
#include "rwne/input/nodes/read_catalogue.h"
#include "rwne/input/nodes/read_features.h"
#include "rwne/input/nodes/read_labels.h"
#include "rwne/input/read_graph.h"
#include "rwne/input/stray_times.h"
#include "rwne/support/checksum.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

constexpr const char* kGivenEdges = "edges";  // What messages call a table in memory.

void read_edges(const Config& config, InputFiles& files, Dataset& dataset) {
  const Config::Graph& options = config.graph;
  // A pipe is kept in memory only where it must be read twice.
  const bool is_kept = is_stream(options.path) ? options.holds_out_by_time() : !files.is_on_disk(options.path);
  GraphFile file;
  if (!options.links.empty()) {
    file = read_linked_tables(options, files, config.thread_count());
  } else if (is_kept || is_stream(options.path)) {
    file = read_graph(is_kept ? files.open(options.path) : ByteSource(options.path), options);
  } else {
    file = read_graph(options, config.thread_count());
  }
  mend_stray_times(file.graph, options, file.reading);
  dataset.graph = std::move(file.graph);
  dataset.reading = std::move(file.reading);
}

// New sources can be scored as visitors, if they have something that is known.
bool has_visitors(const MatchedRows& rows, const Graph& known) {
  return std::ranges::any_of(rows.of_strangers, [&](const Fact& fact) { return fact.target < known.nodes(); });
}

// The table is read again without its newest rows, so that not even the order of the nodes depends on those.
void hold_out_newest_rows(Config config, InputFiles& files, Dataset& dataset) {
  if (config.graph.holdout == 0)
    throw InputError("graph.holdout_by=time does not say how much to hold out; add a share, such as graph.holdout=0.1");
  const std::optional<double> start = start_of_newest(dataset.graph.history, config.graph.holdout);
  if (!start) throw InputError("all edges have the same time, so none is the newest; set graph.holdout_by=random");
  config.graph.held_period = {*start, period_of(dataset.graph.history).end};
  config.graph.date_order = word_for(dataset.reading.date_order);
  Addition whole{std::move(dataset.graph)};
  read_edges(config, files, dataset);

  for (std::size_t kind = 0; dataset.graph.kinds.exist() && kind < whole.rows.kinds.count(); ++kind)
    whole.kinds.push_back(static_cast<KindId>(kind));
  std::erase_if(whole.rows.history, [&](const TimedEdge& row) { return row.time < *start; });
  std::erase_if(whole.rows.order, [&](const OrderedRow& row) { return row.time < *start; });
  add_relations(dataset.graph, whole);
  MatchedRows later = match_rows(dataset.graph, whole);
  if (later.edges.empty() && later.facts.empty() && !has_visitors(later, dataset.graph))
    throw InputError("none of the newest edges joins two nodes that came before them; raise graph.holdout");
  dataset.held_out = std::move(later.edges);
  if (dataset.graph.weighted() || whole.rows.weighted()) dataset.held_out_weights = std::move(later.weights);
  dataset.held_out_facts = std::move(later.facts);
  dataset.held_out_history = std::move(later.history);
  dataset.held_out_dislikes = std::move(later.disliked);
  dataset.held_out_rows = {std::move(later.of_strangers), std::move(later.order)};
  if (later.edges_of_strangers > 0)
    dataset.reading.note("held-out edges with an end that is new, and so no node: {}", later.edges_of_strangers);
}

void hold_out_last_rows(const Config::Graph& options, Dataset& dataset) {
  Graph& graph = dataset.graph;
  const Graph whole = graph;
  dataset.held_out_rows.order = rows_of_first(last_baskets(graph.order, options.holdout_seed, true),
                                              options.holdout * static_cast<double>(graph.order.size()));
  remove_last_baskets(graph, dataset.held_out_rows.order);
  if (!dataset.holds_out())
    throw InputError("no source has rows of two positions, so none is the last; set graph.holdout_by=random");
  whole.for_each_edge([&](Edge edge, float weight) {
    if (graph.has_arc(edge.source, edge.target)) return;
    dataset.held_out.push_back(edge);
    if (whole.weighted()) dataset.held_out_weights.push_back(weight);
  });
  std::ranges::copy_if(whole.facts, std::back_inserter(dataset.held_out_facts),
                       [&](const Fact& fact) { return !has_fact(graph.facts, fact, graph.relations); });
}

void hold_out_at_random(const Config::Graph& options, Dataset& dataset) {
  Graph& graph = dataset.graph;
  History* rows = &dataset.held_out_history;
  if (options.holdout == 0) return;
  Order& order = dataset.held_out_rows.order = graph.order;
  if (graph.facts.empty()) {
    dataset.held_out = hold_out_edges(graph, options.holdout, options.holdout_seed, &dataset.held_out_weights, rows,
                                      options.holds_out_pairs);
  } else {
    dataset.held_out_facts = hold_out_facts(graph, options.holdout, options.holdout_seed, false, rows);
    dataset.held_out = unlinked_ends(graph, dataset.held_out_facts);
  }
  std::erase_if(order, [&](const OrderedRow& row) { return graph.has_arc(row.source, row.target); });
  if (!dataset.holds_out()) throw InputError("no edge can be held out without cutting a node off; set graph.holdout=0");
}

void read_all_features(const Config& config, std::optional<std::string> given, InputFiles& files, Dataset& dataset) {
  const std::string& first = config.graph.features;
  std::vector<ByteSource> sources;
  if (given) {
    sources.emplace_back("features", std::move(*given));
    if (!first.empty()) dataset.piped_paths.push_back(first);
  } else if (!first.empty()) {
    sources.emplace_back(first);
  }
  for (const std::string& path : config.graph.more_features) sources.push_back(files.open(path));
  add_features(std::move(sources), dataset.graph, config);
}

}  // namespace

Facts Dataset::scored_facts() const {
  if (graph.facts.empty()) return as_facts(scored_edges());
  return test ? test->facts : held_out_facts;
}

Graph Dataset::whole_graph() const {
  Graph whole = graph.facts.empty() ? with_edges(graph, held_out, held_out_weights, held_out_history)
                                    : with_facts(graph, held_out_facts, held_out_history);
  add_to_order(whole, held_out_rows.order);
  add_dislikes(whole, held_out_dislikes);
  return whole;
}

TestRows load_test_rows(const Config& config, const Dataset& dataset, InputFiles& files) {
  Config::Graph options = with_open_keys(config, dataset.reading.settings).graph;
  options.is_for_scoring = true;
  const std::optional<Graph> whole = dataset.holds_out() ? std::optional(dataset.whole_graph()) : std::nullopt;
  const Graph& known = whole ? *whole : dataset.graph;
  MoreRows more = read_more_rows(options.test, options, known, files);
  Graph& rows = more.addition.rows;
  if (rows.order.empty()) rows.order = one_basket_each(rows, rows.kinds);
  MatchedRows matched = match_rows(known, more.addition);
  const bool has_times = !rows.history.empty() && !known.history.empty();
  const bool is_older = has_times && period_of(rows.history).begin < period_of(known.history).end;
  const bool has_repeats = has_times && !is_older && matched.known_edges > 0;
  if (matched.edges.empty() && matched.facts.empty() && !has_visitors(matched, known) && !has_repeats) {
    fail_at(options.test, 0,
            fmt::format("there is nothing to score: the graph has {} of these edges already, and lacks an end of the "
                        "other {}; give later rows of the same table",
                        matched.known_edges, matched.edges_of_strangers));
  }
  TestRows test{std::move(matched.edges), matched.known_edges, matched.edges_of_strangers};
  test.facts = std::move(matched.facts);
  test.is_piped = !files.is_on_disk(options.test);
  test.later = {std::move(matched.of_strangers), std::move(matched.order)};
  if (is_older) {
    test.warnings.push_back(fmt::format(
        "{} has rows that are older than the graph's newest, so its scores are not those of a forecast", options.test));
  }
  return test;
}

Labels load_labels(const Config& config, const Names& names, const Kinds& kinds, std::optional<std::string> given,
                   const LabelUse& use) {
  const std::string name = given ? "labels" : config.graph.labels;
  const bool is_file = !given && !is_stream(name) && std::filesystem::is_regular_file(name);
  Labels labels = given ? read_labels(ByteSource(name, std::move(*given)), config, use) : read_labels(config, use);
  labels.has_given_layout = config.labels.layout != "auto";
  if (is_file) labels.file_checksum = checksum_of_file(name);
  try {
    match_labels(labels, names, kinds, config, use);
  } catch (const ContentError& error) {
    fail_at(name, 0, error.what());
  }
  return labels;
}

Config for_other_labels(Config config, const std::string& kind) {
  config.labels.kind = kind.empty() ? Config().labels.kind : kind;
  return config;
}

Catalogue load_catalogue(const std::vector<std::string>& paths, const Names& names, const Kinds& kinds,
                         InputFiles& files, const std::string& encoding) {
  Catalogue catalogue;
  for (const std::string& path : paths) catalogue.push_back(read_node_table(files.open(path), names, kinds, encoding));
  return catalogue;
}

Dataset load_dataset(const Config& config, InputBytes given) {
  if (!given.graph && given.tables.empty()) require_input_files(config);
  InputFiles files;
  for (auto& [path, bytes] : given.tables) files.give(path, std::move(bytes));
  Dataset dataset;
  Graph& graph = dataset.graph;
  Config reading = config;
  if (given.graph) {
    files.give(reading.graph.path = kGivenEdges, std::move(*given.graph));
    if (!config.graph.path.empty()) dataset.piped_paths.push_back(config.graph.path);
  }
  read_edges(reading, files, dataset);
  if (config.graph.holds_out_by_time()) {
    hold_out_newest_rows(reading, files, dataset);
  } else if (config.graph.holds_out_last_baskets()) {
    hold_out_last_rows(config.graph, dataset);
  } else {
    hold_out_at_random(config.graph, dataset);
  }
  read_all_features(config, std::move(given.features), files, dataset);
  Config with_labels = config;
  if (config.graph.labels.empty() && dataset.reading.has_labels) with_labels.graph.labels = config.graph.path;
  if (given.labels || !with_labels.graph.labels.empty())
    dataset.labels = load_labels(with_labels, graph.names, graph.kinds, std::move(given.labels));
  dataset.catalogue = load_catalogue(config.graph.nodes, graph.names, graph.kinds, files, config.graph.encoding);
  if (!config.graph.test.empty()) dataset.test = load_test_rows(config, dataset, files);
  std::ranges::move(files.piped_paths(), std::back_inserter(dataset.piped_paths));
  for (const auto& [key, path] : config.graph.graph_files()) {
    if (files.is_on_disk(path) && path_exists(path)) dataset.file_checksums[key] = checksum_of_input(path);
  }
  return dataset;
}

Dataset load_graph_or_labels(const Config& config) {
  if (!config.graph.path.empty()) return load_dataset(config);
  Dataset dataset;
  if (!config.graph.labels.empty()) dataset.labels = load_labels(config, {}, {});
  return dataset;
}

}  // namespace rwne
