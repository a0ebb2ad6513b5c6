// Each option is declared here, once. Parsing, checking, saving, the schema and the docs' table all come from this
// list. A default is part of the config format: stored runs spell out every key, but users' configs rely on it.

#include "rwne/config/options.h"

#include "rwne/config/links.h"
#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

template <typename T>
Json load_field(const T& field) {
  return field;
}
template <typename T>
Json load_field(const std::optional<T>& field) {
  return field ? Json(*field) : Json("auto");
}

template <typename T>
void store_field(T& field, const Json& value) {
  field = value.get<T>();
}
template <typename T>
void store_field(std::optional<T>& field, const Json& value) {
  field = value.is_string() ? std::nullopt : std::optional<T>(value.get<T>());
}
void store_field(std::string& field, const Json& value) {
  field = value.is_string() ? value.get<std::string>() : std::to_string(value.get<std::int64_t>());
}
// One text stands for a list of one, and the empty text for none.
void store_field(std::vector<std::string>& field, const Json& value) {
  const Json items = value.is_array() ? value : Json::array({value});
  field.resize(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) store_field(field[i], items[i]);
  std::erase(field, "");
}

// One file is a text, and several are a list.
Json load_feature_files(const Config& config) {
  return config.graph.more_features.empty() ? Json(config.graph.features) : Json(config.graph.feature_files());
}
void store_feature_files(Config& config, const Json& value) {
  std::vector<std::string> files;
  store_field(files, value);
  config.graph.set_feature_files(files);
}

Json load_dislikes(const Config& config) {
  if (config.graph.dislike_below) return *config.graph.dislike_below;
  return config.graph.finds_dislikes ? "auto" : "none";
}
void store_dislikes(Config& config, const Json& value) {
  store_field(config.graph.dislike_below, value);
  config.graph.finds_dislikes = value == "auto";
}

template <typename Choice>
ValueKind choice_of() {
  constexpr auto kWords = words_of(Choice{});
  return kind::choice({kWords.begin(), kWords.end()});
}

// The key is the member's own path, so the two cannot differ.
// clang-format off
#define RWNE_FIELD(member)                                        \
  #member,                                                        \
  [](const Config& config) { return load_field(config.member); }, \
  [](Config& config, const Json& value) { store_field(config.member, value); }
// The same for a number that may be "auto", which the member holds as kFromGraph.
#define RWNE_FROM_GRAPH(member)                                                                          \
  #member,                                                                                               \
  [](const Config& config) { return config.member == kFromGraph ? Json("auto") : Json(config.member); }, \
  [](Config& config, const Json& value) { store_field(config.member, value.is_string() ? Json(kFromGraph) : value); }
// clang-format on

std::vector<Option> declare_options() {
  using namespace kind;
  constexpr OnResume kFree = OnResume::kFree;
  const ValueKind path = text("a path");
  const ValueKind maybe = either(choice({"auto"}), boolean());
  const ValueKind column = either(text("a column's name"), integer(1, 1'000'000));
  const ValueKind separator = text("auto, tab, space, aligned, or the characters themselves");
  const ValueKind sheet = either(text("a sheet's name"), integer(1, 1'000'000));
  const ValueKind condition = text("a condition");
  const ValueKind paths = either(path, list(path, limits::kTables));
  const ValueKind columns = either(column, list(column, 100'000));
  const ValueKind kind_name = text("auto, or a kind of node");
  const ValueKind lines = integer(0, 1000);
  const ValueKind seed = integer(0, (std::int64_t{1} << 53) - 1);
  const ValueKind width = integer(1, limits::kDimensions);
  const Json none = Json::array();
  const auto or_auto = [](const ValueKind& numbers) { return either(choice({"auto"}), numbers); };
  // clang-format off
  std::vector<Option> declared{
    {RWNE_FIELD(graph.path), "", path, "The graph file; - is standard input.", kFree},
    {RWNE_FIELD(graph.labels), "", path, "Node labels, used only for scores and the report.", kFree},
    {"graph.features", load_feature_files, store_feature_files, "", paths,
     "Node features, which get a share of each vector: one file, or one for each kind of node. Not in the paper.", kFree},
    {"graph.links", load_links, store_links, none, {},
     "Further tables of edges, or further columns of one. Nodes are then named kind:id. Not in the paper.", kFree},
    {RWNE_FIELD(graph.share), "auto", or_auto(number(0, 1e6, Open::kLow)),
     "With graph.links: this table's share of the walks, where 1 is the average table's. auto: more for a larger table.",
     kFree},
    {RWNE_FIELD(graph.nodes), none, paths,
     "Tables with a row for each node, such as titles and prices. The run keeps them for --show.", kFree},
    {RWNE_FIELD(graph.format), "auto",
     choice({"auto", "edgelist", "csv", "tsv", "adjlist", "mtx", "graphml", "gexf", "gml", "pajek", "sif", "konect", "mat",
              "matrix", "edge_index", "metis", "dimacs", "ntriples", "json", "npy", "npz", "xlsx", "parquet", "baskets"}),
     "The file's format. csv and tsv are other names for edgelist.", kFree},
    {RWNE_FIELD(graph.directed), "auto", maybe, "auto: directed if the file or its header says so, or if it holds triples.", kFree},
    {RWNE_FIELD(graph.weighted), "auto", maybe,
     "auto: weighted if the file has weights. With true, a missing weight counts as 1.", kFree},
    {RWNE_FIELD(graph.header), "auto", maybe, "Whether a table's first row names its columns.", kFree},
    {RWNE_FIELD(graph.separator), "auto", separator, "What stands between a table's columns.", kFree},
    {RWNE_FIELD(graph.source), "auto", column, "The column where an edge starts.", kFree},
    {RWNE_FIELD(graph.target), "auto", column, "The column where an edge ends.", kFree},
    {RWNE_FIELD(graph.weight), "auto", column, "The column or edge attribute that holds weights.", kFree},
    {RWNE_FIELD(graph.relation), "auto", column,
     "The column of relations or events, or none. auto: that of a triple, or one that is named so. Not in the paper.", kFree},
    {RWNE_FIELD(graph.time), "", column,
     "The column of dates or Unix times. Recent edges then count more, in walks and in recommendations. Not in the paper.",
     kFree},
    {RWNE_FIELD(graph.position), "", column,
     "The column of numbers that order each source's rows, where no times do. Rows of one position are a basket. Not in "
     "the paper.", kFree},
    {RWNE_FIELD(graph.trust_times), false, boolean(),
     "Keep the times of a few rows that lie far beyond all others. Otherwise those rows count as old as the oldest.", kFree},
    {RWNE_FIELD(graph.where), none, either(condition, list(condition, 100)),
     "Only rows of a table where all of these hold are read, such as \"Quantity > 0\".", kFree},
    {RWNE_FIELD(graph.skip_returns), "auto", maybe,
     "Whether a row with a negative quantity or amount is left out. auto: yes, unless most rows are such.", kFree},
    {"graph.dislike_below", load_dislikes, store_dislikes, "auto", either(choice({"auto", "none"}), number(-1e30, 1e30)),
     "A row whose weight is under this is no link. Its nodes exist, and the pair is never recommended. auto: for "
     "ratings, the middle of their scale.", kFree},
    {RWNE_FIELD(graph.sheet), "auto", sheet, "The workbook's sheet that holds the edges.", kFree},
    {RWNE_FIELD(graph.date_order), "auto", choice_of<DateOrder>(),
     "How to read a date such as 3/1/2024. auto: as the column's other dates show.", kFree},
    {RWNE_FIELD(graph.decimal), "auto", choice({"auto", ".", ","}), "The decimal mark in weights and other numbers.", kFree},
    {RWNE_FIELD(graph.comments), "auto", text("auto, none, or marks with spaces between"),
     "What starts a comment line in graph and label tables. auto: #, % and //, but not in a full row under a header.", kFree},
    {RWNE_FIELD(graph.encoding), "auto", text("auto, or a name that iconv knows"),
     "The encoding of the input files that have no byte-order mark. auto: UTF-8.", kFree},
    {RWNE_FIELD(graph.names), "auto", choice_of<NodeNaming>(),
     "What names the nodes where a format has both ids and labels.", kFree},
    {RWNE_FIELD(graph.skip_lines), 0, lines, "Lines to skip at the top of a table.", kFree},
    {RWNE_FIELD(graph.sides), "auto", maybe,
     "Whether sources and targets are two kinds of node. auto: if the header or the format says so.", kFree},
    {RWNE_FIELD(graph.list_separator), "auto", text("auto, none, space, or one character"),
     "What stands between several targets in one cell. auto: none, but cells that look like lists draw a question.", kFree},
    {RWNE_FIELD(graph.repeats), "merge", choice_of<Repeats>(),
     "count: in a file without weights, an edge weighs as often as it is listed.", kFree},
    {RWNE_FIELD(graph.holdout), 0, number(0, 0.9), "The share of edges kept from training, to score link prediction."},
    {RWNE_FIELD(graph.holdout_seed), 1, seed, "Chooses the held-out edges."},
    {RWNE_FIELD(graph.holdout_by), "auto", choice_of<HoldoutBy>(),
     "time: the newest edges are held out. auto: by time where the edges have times, and with positions alone the "
     "last baskets."},
    {RWNE_FIELD(graph.test), "", path, "Later rows of the graph's table, used only to score recommendations.", kFree},

    {RWNE_FIELD(labels.header), "auto", maybe, "Whether the label file's first row names its columns.", kFree},
    {RWNE_FIELD(labels.separator), "auto", separator, "What stands between the label file's columns.", kFree},
    {RWNE_FIELD(labels.node), "auto", column, "The column of node names.", kFree},
    {RWNE_FIELD(labels.kind), "auto", kind_name,
     "The kind of the labelled nodes. auto: as the header, the ids or the file's name show.", kFree},
    {RWNE_FIELD(labels.label), "auto", column, "The column of labels.", kFree},
    {RWNE_FIELD(labels.list_separator), "auto", text("auto, none, space, or one character"),
     "What stands between several labels in one cell.", kFree},
    {RWNE_FIELD(labels.sheet), "auto", sheet, "The workbook's sheet that holds the labels.", kFree},
    {RWNE_FIELD(labels.skip_lines), 0, lines, "Lines to skip at the top of the label file.", kFree},
    {RWNE_FIELD(labels.layout), "auto", choice_of<LabelLayout>(),
     "rows: a node, then its labels. indicator: a column of 0 and 1 per class. communities: a class's members a line. "
     "by_line: line i labels node i.", kFree},

    {RWNE_FIELD(features.header), "auto", maybe, "Whether the feature table's first row names its columns.", kFree},
    {RWNE_FIELD(features.separator), "auto", separator, "What stands between the feature table's columns.", kFree},
    {RWNE_FIELD(features.node), "auto", column, "The column of node names.", kFree},
    {RWNE_FIELD(features.sheet), "auto", sheet, "The workbook's sheet that holds the features.", kFree},
    {RWNE_FIELD(features.skip_lines), 0, lines, "Lines to skip at the top of the feature table.", kFree},
    {RWNE_FIELD(features.kind), none, either(kind_name, list(kind_name, limits::kTables)),
     "The kind of node that each file describes, in their order. Without it: as for labels.kind.", kFree},
    {RWNE_FIELD(features.drop), none, columns, "Columns to leave out.", kFree},
    {RWNE_FIELD(features.text), none, columns, "Columns to read as words.", kFree},
    {RWNE_FIELD(features.categories), none, columns, "Columns to read as categories.", kFree},
    {RWNE_FIELD(features.numbers), none, columns, "Columns to read as numbers.", kFree},
    {RWNE_FIELD(features.new_nodes), true, boolean(),
     "Whether a row that names no node of the graph adds one, whose vector comes from its features.", kFree},
    {RWNE_FROM_GRAPH(features.dim), "auto", or_auto(integer(0, 1024)),
     "The part of model.dim that features get. auto: half, or as much as fewer columns fill."},
    {RWNE_FIELD(features.weight), 1, number(0, 100, Open::kLow), "The length of that part, beside 1 for the trained part."},
    {RWNE_FIELD(features.smoothing), 1, integer(0, 100), "Rounds of averaging that part with the neighbours'."},

    {RWNE_FIELD(walk.type), "rwr", choice_of<WalkType>(),
     "The walk that supplies positive pairs."},
    {RWNE_FROM_GRAPH(walk.alpha), 0.3, or_auto(number(0, 1)),
     "α, for rwr: the chance of going back to the root before a step. auto: higher on denser graphs, and with many epochs."},
    {RWNE_FIELD(walk.k), 10, integer(1, 10'000), "k: the steps in a walk. A dropout walk has one per weight."},
    {RWNE_FIELD(walk.beta), none, list(number(0, 1e9), 10'000),
     "For dropout: the chance of keeping each step's node. If any is above 1, all are divided by the largest."},
    {RWNE_FIELD(walk.p), 1, number(1e-6, 1e6), "For node2vec: a step back has weight 1/p."},
    {RWNE_FIELD(walk.q), 1, number(1e-6, 1e6), "For node2vec: a step further away has weight 1/q."},
    {RWNE_FROM_GRAPH(walk.half_life), "auto", or_auto(number(0, 1e9, Open::kLow)),
     "With graph.time: the days in which an edge's weight halves. auto: fitted to the newest edges."},
    {RWNE_FIELD(walk.both_ways), "auto", maybe,
     "Whether walks also go against the arcs of a directed graph. auto: if it names its relations, or the vectors are "
     "smoothed. Not in the paper."},

    {RWNE_FIELD(loss.gamma), 10, number(0, 1e6), "γ: the weight of the local, cosine term. 0 skips it."},
    {RWNE_FIELD(loss.lambda), 1, number(0, 1e6), "λ: the weight of the global term. 0 skips it and its table."},
    {RWNE_FIELD(loss.objective), "sampled", choice_of<Objective>(),
     "exact sums over the whole of D, for graphs of up to 5,000 nodes."},

    {RWNE_FROM_GRAPH(negatives.ratio), 1, or_auto(number(0, 1000)), "Negatives per positive. auto: more on two-sided graphs."},
    {RWNE_FIELD(negatives.degree_power), 0, number(-2, 2), "Negatives are drawn in proportion to degree to this power."},
    {RWNE_FIELD(negatives.shared_by), 32, integer(1, 1 << 24), "The roots that share one draw of negatives."},
    {RWNE_FIELD(negatives.count), 0, integer(0, 100'000),
     "The negatives drawn per root, weighted to keep the ratio. 0: ratio × k."},

    {RWNE_FROM_GRAPH(relations.weight), "auto", or_auto(number(0, 1e6)),
     "The weight of the term in which W predicts through a relation. It replaces the global term; 0 skips it. auto: "
     "where relations tell edges apart. Not in the paper."},
    {RWNE_FROM_GRAPH(relations.steps), "auto", or_auto(integer(1, 10'000)),
     "The steps of each node's walk for this term, in each epoch. auto: more on denser and on smaller graphs."},
    {RWNE_FROM_GRAPH(relations.negatives), "auto", or_auto(integer(1, 100'000)),
     "The negatives that a group shares in its softmax. auto: more with several relations."},
    {RWNE_FIELD(relations.decay), 0.015, number(0, 100), "The weight of the cubes of the numbers that each step uses, within that term."},
    {RWNE_FROM_GRAPH(relations.count), "auto", or_auto(integer(0, limits::kRelations)),
     "How many relations have an operator. A run notes it here, and a new run always takes it from its graph."},

    {RWNE_FIELD(model.dim), 128, width, "The length of a node's vector."},
    {RWNE_FIELD(model.predictor_hidden), none, list(width, 16), "The widths of tanh layers between a vector and W."},
    {RWNE_FIELD(model.init_length), 1, number(0, 1000, Open::kLow), "The norm of the random starting vectors."},
    {RWNE_FROM_GRAPH(model.init_smoothing), 0, or_auto(integer(0, 100)),
     "Rounds of averaging the starting vectors with their neighbours'. auto: more on sparser graphs. Not in the paper."},
    {RWNE_FROM_GRAPH(model.init_self_weight), "auto", or_auto(number(0, 1)),
     "A node's own share in each of those averages. auto: as output.self_weight."},
    {RWNE_FROM_GRAPH(model.init_whitening), 0, or_auto(number(0, 1)),
     "As output.whitening, for the smoothed start. Not in the paper."},

    {RWNE_FIELD(model.precision), "float32", either(choice({"auto"}), choice_of<Precision>()),
     "How the tables are stored. bfloat16 halves them; arithmetic and exports stay float32. auto: bfloat16 from 50,000 "
     "nodes on."},

    {RWNE_FIELD(optimizer.lr), 0.025, number(0, 1e30, Open::kLow), "Adam's learning rate."},
    {RWNE_FIELD(optimizer.beta1), 0.9, number(0, 1, Open::kHigh), "The first moment's decay. 0 stores no first moment."},
    {RWNE_FIELD(optimizer.beta2), 0.999, number(0, 1, Open::kHigh), "The second moment's decay."},
    {RWNE_FIELD(optimizer.second_moment), "element", choice_of<SecondMoment>(),
     "One second moment per number, or one per row."},
    {RWNE_FIELD(optimizer.schedule), "constant", choice_of<RateSchedule>(),
     "linear lowers the learning rate to 0 over train.epochs."},

    {RWNE_FROM_GRAPH(train.epochs), 300, or_auto(integer(0, 100'000'000)),
     "An epoch is one walk from every node. auto: as few as the graph's density allows.", kFree},
    {RWNE_FROM_GRAPH(train.batch_size), 8192, or_auto(integer(1, 1 << 24)),
     "The most roots in a minibatch. auto: about a fifth of the nodes, within bounds."},
    {RWNE_FIELD(train.order), "file", choice_of<NodeOrder>(),
     "community: batches hold neighbouring roots, so they touch fewer rows. auto: only on graphs where that pays."},
    {RWNE_FIELD(train.seed), 1, seed, "Decides every random choice in training."},
    {RWNE_FIELD(train.threads), "auto", either(choice({"auto"}), integer(1, 1024)),
     "auto: the cores that the process may use. The result does not depend on it.", kFree},
    {RWNE_FIELD(train.device), "cpu", choice_of<Device>(), "cuda runs the reference engine on a GPU, and needs a CUDA build of LibTorch.", kFree},
    {RWNE_FIELD(train.engine), "auto", choice_of<EngineKind>(),
     "auto: fused, unless the device or a deep predictor needs reference.", kFree},
    {RWNE_FIELD(train.init), "", path, "An earlier run to start from, as --init gives it."},
    {RWNE_FIELD(train.freeze), false, boolean(), "With --init: train only the new nodes."},
    {RWNE_FIELD(train.memory_limit_gb), 0, number(0, 1e6),
     "Refuse to train if the estimate is above this. 0: the limit of the machine or its cgroup.", kFree},

    {RWNE_FROM_GRAPH(output.smoothing), 0, or_auto(integer(0, 100)),
     "Rounds of averaging each trained vector with its neighbours'. auto: more on sparser graphs, and with few epochs. Not in the paper."},
    {RWNE_FROM_GRAPH(output.smoothing_error), 0, or_auto(number(0, 0.1)),
     "Above 0, fewer rounds may stand in for many, at the start too. They leave up to this share of what the many would "
     "average away. A bfloat16 table is then also rounded after each. auto: more on sparser graphs."},
    {RWNE_FIELD(output.mix), none, list(number(0, 100), 101),
     "If given, a vector is the mean of itself after 0, 1, … rounds, with these weights."},
    {RWNE_FROM_GRAPH(output.role_dim), 0, or_auto(integer(0, 64)),
     "The part of model.dim that says how large a node's degree is. Not in the paper."},
    {RWNE_FROM_GRAPH(output.role_weight), 0.5, or_auto(number(0, 100, Open::kLow)), "The length of that part, beside 1 for the trained part."},
    {RWNE_FROM_GRAPH(output.spectral_dim), 0, or_auto(integer(0, 1024)),
     "The part of model.dim for singular vectors, which are alike for nodes with the same neighbours. Not in the paper."},
    {RWNE_FROM_GRAPH(output.spectral_weight), 0.5, or_auto(number(0, 100, Open::kLow)), "The length of that part."},
    {RWNE_FIELD(output.self_weight), 0.5, number(0, 1), "A node's own share in each of those averages."},
    {RWNE_FROM_GRAPH(output.near_weight), 0, or_auto(number(0, 100)),
     "The weight of the vector after one round, added to 1 for the smoothed one. It keeps a node's own neighbours "
     "nearest. auto: more on sparser graphs. Not in the paper."},
    {RWNE_FROM_GRAPH(output.whitening), 0, or_auto(number(0, 1)),
     "Above 0, centres the smoothed vectors and evens out their directions, fully at 1. auto: more on denser graphs. "
     "Not in the paper."},
    {RWNE_FIELD(output.length), 0, number(0, 1000), "Scale every final vector to this norm. 0: leave it. Not in the paper."},

    {RWNE_FIELD(checkpoint.every_seconds), 60, number(0, 1e9), "Training time between checkpoints. 0: every step.", kFree},
    {RWNE_FIELD(checkpoint.keep), 2, integer(1, 1'000'000), "How many checkpoints stay on disk.", kFree},

    {RWNE_FIELD(evaluate.tasks), Json::array({"classify", "cluster", "reconstruct", "link"}),
     list(choice_of<ScoringTask>(), 4),
     "The scores to compute, of those that the inputs allow.", kFree},
    {RWNE_FIELD(evaluate.train_share), 0.5, number(0, 1, Open::kBoth),
     "The share of labelled nodes that trains the classifier.", kFree},
    {RWNE_FROM_GRAPH(evaluate.repeats), "auto", or_auto(integer(1, 1000)),
     "Seeded repeats of classification and clustering. auto: 10, or fewer for many nodes and classes.", kFree},
    {RWNE_FIELD(evaluate.queries), 3000, integer(1, limits::kNodes), "The most query nodes for reconstruction and for recall.", kFree},
    {RWNE_FIELD(evaluate.similarity), "cosine", choice_of<Similarity>(),
     "How reconstruction and link prediction rank pairs.", kFree},
    {RWNE_FIELD(evaluate.hits_at), Json::array({10, 50, 100}), list(integer(1, limits::kNodes), 16),
     "Each k for link prediction's Hits@k.", kFree},
    {RWNE_FIELD(evaluate.relation), "", either(text("a relation"), integer(0, INT32_MAX)),
     "Score the recommendations of this relation alone, such as buy.", kFree},

    {RWNE_FIELD(ranking.fit_at_end), "auto", maybe,
     "Whether to fit the rankings of recommendations when training ends, or else when each is first asked for. "
     "auto: the plain one at the end for a two-sided graph, and those of order when they are asked for.", kFree},

    {RWNE_FIELD(distributed.timeout_seconds), 300, number(1, 86'400), "How long a rank waits for the others.", kFree},
    {RWNE_FROM_GRAPH(distributed.exchange_every), 1, or_auto(integer(1, 1'000'000)),
     "Ranks exchange rows in one of this many steps, and train only their own in the others. auto: more where few edges "
     "join their shares. Above 1, it is not in the paper."},
  };
  // clang-format on
  const auto is_links = [](const Option& option) { return option.key == "graph.links"; };
  std::find_if(declared.begin(), declared.end(), is_links)->kind = links_kind(declared);
  return declared;
}

#undef RWNE_FIELD
#undef RWNE_FROM_GRAPH

}  // namespace

void Option::check(const Json& value) const {
  if (kind.accepts(value)) return;
  if (kind.fault_of) throw InputError("{}", kind.fault_of(value));
  throw InputError("{} cannot be {}; it must be {}", key,
                   value.is_string() ? quote(value.get<std::string>()) : dump_json(value).substr(0, 80), kind.words);
}

void Option::assign(Config& config, const Json& value) const {
  check(value);
  store(config, value);
  if (!config.update || key != "train.epochs") config.chosen.erase(key);  // An update's epochs are for it alone.
}

const std::vector<Option>& options() {
  static const std::vector<Option> declared = declare_options();
  return declared;
}

const Option& find_option(std::string_view key) {
  if (const auto known = std::ranges::find(options(), key, &Option::key); known != options().end()) return *known;
  const auto leaf = [](std::string_view name) { return name.substr(name.rfind('.') + 1); };
  const std::string_view typed = key.substr(0, 100);
  const Option* nearest = &options().front();
  std::size_t least = SIZE_MAX;
  for (const Option& option : options()) {
    // The right name in the wrong section, or in none, is as near as a slip of the finger.
    const std::size_t distance =
        std::min(2 * edit_distance(typed, option.key), 3 + 3 * edit_distance(leaf(typed), leaf(option.key)));
    if (distance >= least) continue;
    least = distance;
    nearest = &option;
  }
  const bool is_near =
      least <= 2 * (1 + typed.size() / 6) || nearest_word(leaf(typed), {std::string(leaf(nearest->key))});
  if (!is_near || (leaf(typed).size() < 3 && leaf(typed) != leaf(nearest->key) && least > 2))
    throw InputError("unknown key {}; `rwne options` lists the keys", quote(key));
  throw InputError("unknown key {}; did you mean {}?", quote(key), nearest->key);
}

}  // namespace rwne
