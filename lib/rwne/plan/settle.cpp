// Each "auto" is a function of the graph and of the settled values of other keys, never of whether another key was
// "auto". So writing down what an "auto" became changes nothing else.

#include "rwne/plan/settle.h"

#include <bit>
#include <cmath>
#include <map>

#include "rwne/config/options.h"
#include "rwne/graph/time/half_life.h"

namespace rwne {
namespace {

// Only a setting that is "auto" takes the value. A fraction keeps two decimals, so that a person can type it.
void settle(double& setting, double value) {
  if (setting == kFromGraph) setting = std::round(value * 100) / 100;
}
void settle(std::int64_t& setting, double value) {
  if (setting == kFromGraph) setting = std::llround(value);
}

/// Where a value lies on a logarithmic scale: 0 up to `low`, and 1 from `high` on.
double place_on_scale(double value, double low, double high) {
  return std::clamp(std::log2(value / low) / std::log2(high / low), 0.0, 1.0);
}

/// The best values of a setting on a sparse graph and on a dense one, and the way between them.
struct ByDensity {
  enum Steps { kEqualDifferences, kEqualRatios };
  double sparse;
  double dense;
  Steps steps = kEqualDifferences;
  double dense_from = 1;  // The density at which it has come all the way.

  double at(double density) const {
    const double way = std::min(density / dense_from, 1.0);
    return steps == kEqualRatios ? sparse * std::pow(dense / sparse, way) : std::lerp(sparse, dense, way);
  }
};

constexpr ByDensity in_ratios(double sparse, double dense) { return {sparse, dense, ByDensity::kEqualRatios}; }

constexpr double kSparseDegree = 4;
constexpr double kDenseDegree = 64;
constexpr double kBriefEpochs = 30;
constexpr double kLongEpochs = 100;

/// The same after brief training and after long training.
struct ByTrainingLength {
  ByDensity brief;
  ByDensity lengthy;

  double at(double density, std::int64_t epochs) const {
    const double length = place_on_scale(static_cast<double>(epochs), kBriefEpochs, kLongEpochs);
    return std::lerp(brief.at(density), lengthy.at(density), length);
  }
};

// On a sparse graph, smoothing does most of the work and few epochs are needed. On a dense one it blurs everything,
// walks must stay near their root, and it takes more of them to see a node's neighbours.
struct Tuning {
  ByDensity epochs;
  ByDensity start_smoothing;
  ByDensity negatives;
  ByTrainingLength restart_chance;
  ByDensity role_weight;
  ByDensity role_weight_if_small;  // A classifier with few examples passes over light columns.
  ByDensity spectral_weight;
  double spectral_weight_kept_if_small;  // Few examples cannot make use of them.
  ByDensity spectral_share;              // Of the columns that features leave.
  // Recommending wants a node near its own neighbours and far from all others: more negatives, and less smoothing.
  double negatives_on_two_sides;
  double smoothing_for_links;
};

// Brief training leaves the graph unmixed, so walks and smoothing must reach further than after a long one.
constexpr Tuning kUnwhitened{.epochs = {11, 22},
                             .start_smoothing = {10, 2},
                             .negatives = {0.8, 0.8},
                             .restart_chance = {{0.18, 0.7}, {0.4, 0.7}},
                             .role_weight = {0.5, 0.5},
                             .role_weight_if_small = {0.5, 0.5},
                             .spectral_weight = {0.4, 0.9},
                             .spectral_weight_kept_if_small = 1,
                             .spectral_share = {0.0625, 0.25},
                             .negatives_on_two_sides = 3,
                             .smoothing_for_links = 1};
constexpr ByTrainingLength kUnwhitenedSmoothing{{11, 2}, {4, 2}};

constexpr double kFullySpectral = 0.8;  // On a denser graph, still more singular vectors would cost neighbours.

// Whitening undoes the blur of smoothing, so there can be more of that and less training. The added columns are light:
// on a sparse graph a node's nearest few differ so little that any more weight would reorder them.
constexpr Tuning kWhitened{.epochs = in_ratios(4, 9),
                           .start_smoothing = in_ratios(20, 5),
                           .negatives = in_ratios(1.3, 0.45),
                           .restart_chance = {in_ratios(0.03, 1), in_ratios(0.05, 1)},
                           .role_weight = in_ratios(0.02, 0.1),
                           .role_weight_if_small = {0.03, 0.335},
                           .spectral_weight = {0.02, 0.2, ByDensity::kEqualRatios, kFullySpectral},
                           .spectral_weight_kept_if_small = 0.6,
                           .spectral_share = {0.0625, 0.235, ByDensity::kEqualDifferences, kFullySpectral},
                           .negatives_on_two_sides = 1.5,
                           .smoothing_for_links = 2};
// The rounds times the neighbours' share in each: the mean number of steps that smoothing carries a vector.
constexpr ByDensity kWhitenedSmoothingSteps = in_ratios(14, 2.5);

// A sparse graph's few strong directions are its large communities, which whitening must leave on top.
constexpr ByDensity kWhitening = in_ratios(0.22, 0.85);
constexpr double kMostWhiteningOnTwoSides = 0.5;  // More would drown what many buyers agree on.
constexpr double kStartWhitening = 0.7;
constexpr std::int64_t kMostWhitenedColumns = 1024;  // The time of whitening grows with their cube.
// Long training leaves less noise in a vector, so more of it can stay unsmoothed.
constexpr ByTrainingLength kNearWeight{in_ratios(0.6, 0.01), in_ratios(1.3, 0.005)};
// Roles cost a node some of its neighbours, and this wins them back.
constexpr ByTrainingLength kNearWeightBesideRoles{kNearWeight.brief, in_ratios(1.3, 0.018)};

constexpr double kFeatureShare = 0.5;  // Of model.dim.
constexpr double kRoleShare = 0.0625;  // Of the columns that features leave.
constexpr double kMostRoleColumns = 16;
constexpr double kSmallGraph = 1000;  // In nodes.
constexpr double kLargeGraph = 4000;
constexpr double kMostProjectedColumns = 256;  // The time of a projection grows with the square of its columns.

struct GraphTraits {
  GraphTraits(const Graph& graph, bool is_walked_both_ways)
      : nodes(std::max<std::size_t>(graph.nodes() - graph.lone.size(), 1)),
        mean_degree(static_cast<double>(graph.targets.size() * (is_walked_both_ways ? 2 : 1)) /
                    static_cast<double>(nodes)),
        density(place_on_scale(mean_degree, kSparseDegree, kDenseDegree)),
        has_two_sides(graph.kinds.are_two_sides()) {}

  std::size_t nodes;  // Without the lone ones, which training passes over.
  double mean_degree;
  double density;  // From 0 for a sparse graph to 1 for a dense one.
  bool has_two_sides;
};

bool is_whitened(const Config& config) { return config.output.whitening > 0; }

const Tuning& tuning_for(const Config& config) { return is_whitened(config) ? kWhitened : kUnwhitened; }

double whitening_strength(const GraphTraits& graph) {
  return std::min(kWhitening.at(graph.density), graph.has_two_sides ? kMostWhiteningOnTwoSides : 1);
}

// Where negatives outnumber the positives of a two-sided graph, they push away all that is no neighbour. Longer walks
// and smoothing would only pull it back.
bool trains_for_links(const GraphTraits& graph, const Config& config) {
  return graph.has_two_sides && config.negatives.ratio > 1;
}

double restart_chance(const GraphTraits& graph, const Config& config) {
  if (trains_for_links(graph, config)) return 1;
  return tuning_for(config).restart_chance.at(graph.density, config.train.epochs);
}

double smoothing_rounds(const GraphTraits& graph, const Config& config) {
  const std::vector<double>& mix = config.output.mix;
  const double rounds_in_mix = static_cast<double>(mix.size()) - 1;
  const double for_links = tuning_for(config).smoothing_for_links;
  if (trains_for_links(graph, config)) return mix.empty() ? for_links : std::min(for_links, rounds_in_mix);
  if (!mix.empty()) return rounds_in_mix;
  if (!is_whitened(config)) return kUnwhitenedSmoothing.at(graph.density, config.train.epochs);
  constexpr double kMostRounds = 100;
  return std::min(kWhitenedSmoothingSteps.at(graph.density) / (1 - config.output.self_weight), kMostRounds);
}

// Smoothing leaves far less of a denser graph, and whitening would then bring out the error. A power of ten.
double smoothing_error(const GraphTraits& graph) {
  return 1 / std::pow(10, std::round(ByDensity{2, 7}.at(graph.density)));
}

void settle_added_columns(Config& config, const GraphTraits& graph, std::size_t feature_columns) {
  const double room_for_features = std::floor(static_cast<double>(config.model.dim) * kFeatureShare);
  settle(config.features.dim,
         std::min({static_cast<double>(feature_columns), room_for_features, kMostProjectedColumns}));
  // Roles and singular vectors make nodes alike that are not linked, which misleads recommendations.
  const auto room = static_cast<double>(graph.has_two_sides ? 0 : config.model.dim - config.features.dim);
  settle(config.output.role_dim, std::min(room * kRoleShare, kMostRoleColumns));
  const Tuning& tuning = tuning_for(config);
  settle(config.output.spectral_dim, std::min(room * tuning.spectral_share.at(graph.density), kMostProjectedColumns));
  const double size = place_on_scale(static_cast<double>(graph.nodes), kSmallGraph, kLargeGraph);
  settle(config.output.role_weight,
         std::lerp(tuning.role_weight_if_small.at(graph.density), tuning.role_weight.at(graph.density), size));
  settle(config.output.spectral_weight,
         tuning.spectral_weight.at(graph.density) * std::lerp(tuning.spectral_weight_kept_if_small, 1, size));
}

// Linked tables often join other kinds each. Then a node's kind says all that its relations could.
bool relations_tell_edges_apart(const Graph& graph) {
  std::map<std::pair<KindId, KindId>, RelationId> by_kinds;
  return std::ranges::any_of(graph.facts, [&](const Fact& fact) {
    const std::array ends{graph.kinds.kind_of(fact.source), graph.kinds.kind_of(fact.target)};
    return graph.relations[fact.relation].links &&
           by_kinds.try_emplace(std::minmax(ends[0], ends[1]), fact.relation).first->second != fact.relation;
  });
}

// What follows from the relations alone. It comes first, as it overrules the rules for plain graphs.
void settle_relations(Config& config, const Graph& graph) {
  if (!graph.is_typed() && !config.trains_relations()) return;
  const bool has_several = relations_tell_edges_apart(graph);
  const bool goes_beyond_paper = config.output.smoothing != 0 || config.trains_relations();
  if (graph.directed && !config.walk.both_ways) config.walk.both_ways = !graph.relations.empty() || goes_beyond_paper;
  const bool can_train = config.walk.both_ways != false && config.objective() != Objective::kExact &&
                         config.model.predictor_hidden.empty() && config.distributed.exchange_every <= 1;
  const bool wants_direction = graph.directed && goes_beyond_paper && config.loss.lambda > 0;
  // The local term draws together whatever is linked, and so blurs what relations tell apart.
  constexpr double kTimesLocalTerm = 30;
  if (can_train && has_several) settle(config.relations.weight, kTimesLocalTerm * std::max(config.loss.gamma, 1.0));
  constexpr double kShareOfGlobalTerm = 0.25;  // More finds a few more arcs, but costs labels.
  settle(config.relations.weight, can_train && wants_direction ? kShareOfGlobalTerm * config.loss.lambda : 0);
  if (!config.trains_relations()) return;
  config.relations.count = std::max<std::int64_t>(std::ssize(graph.relations), 1);
  settle(config.relations.negatives, has_several ? 256 : 64);
  if (!has_several) return;
  constexpr double kRestartAmongRelations = 0.2;  // Longer walks cross the facts of hubs as often as others.
  // Smoothing and the added columns see only links, and would blur the relations too.
  for (std::int64_t* setting : {&config.output.smoothing, &config.output.role_dim, &config.output.spectral_dim})
    settle(*setting, 0);
  settle(config.walk.alpha, kRestartAmongRelations);
  // On a small graph, the usual batches would leave too few steps.
  settle(config.train.batch_size, std::clamp<double>(std::bit_floor(graph.nodes() / 8), 128, 4096));
  constexpr double kLeastEpochs = 10;
  constexpr double kLeastRoots = 50'000;  // Operators start from nothing, which takes more than a few steps.
  settle(config.train.epochs, std::clamp(kLeastRoots / static_cast<double>(graph.nodes()), kLeastEpochs, kLongEpochs));
}

// A long training crosses each edge from each end some tens of times, and more where that is cheap.
double relation_steps(const GraphTraits& graph, const Config& config) {
  constexpr double kCheapCrossings = 10e6;
  constexpr double kMostSteps = 40;
  const double passes =
      std::clamp(kCheapCrossings / (graph.mean_degree * static_cast<double>(graph.nodes)), 30.0, 150.0);
  const double epochs = std::max(static_cast<double>(config.train.epochs), kLongEpochs);
  return std::min(std::ceil(passes * graph.mean_degree / epochs), kMostSteps);
}

std::size_t roots_per_batch(std::size_t nodes, std::size_t ranks) {
  constexpr std::size_t kLeastStepsPerEpoch = 4;
  constexpr std::size_t kLeastRoots = 512;         // A smaller step is mostly overhead.
  constexpr std::size_t kMostRootsOfRank = 16384;  // The more pairs share a row, the fewer updates they take.
  constexpr std::size_t kMostRootsAllowed = 1 << 24;
  const std::size_t most = std::min(ranks * kMostRootsOfRank, kMostRootsAllowed);
  return std::clamp(std::bit_floor(nodes / kLeastStepsPerEpoch), kLeastRoots, most);
}

bool community_order_pays(const GraphTraits& graph, std::size_t ranks) {
  constexpr std::size_t kNodesInCache = 8192;
  constexpr std::size_t kNodesFarPastCache = 100'000;
  constexpr double kMostLocalDegree = 40;  // Past it, no neighbourhood fits in a batch.
  if (ranks > 1) return true;              // A rank that owns whole communities needs few rows of the others.
  if (graph.nodes < kNodesInCache) return false;
  return graph.mean_degree <= kMostLocalDegree || graph.nodes >= kNodesFarPastCache;
}

}  // namespace

Config settle_choices(Config config, const Graph& graph, std::size_t ranks) {
  settle_relations(config, graph);
  const GraphTraits traits(graph, graph.directed && config.walk.both_ways == true);
  const bool can_whiten = config.model.dim <= kMostWhitenedColumns;
  settle(config.output.whitening, can_whiten ? whitening_strength(traits) : 0);
  settle(config.model.init_whitening, can_whiten ? kStartWhitening : 0);
  const Tuning& tuning = tuning_for(config);
  settle(config.train.epochs, tuning.epochs.at(traits.density));
  if (config.trains_relations()) settle(config.relations.steps, relation_steps(traits, config));
  settle(config.negatives.ratio,
         traits.has_two_sides ? tuning.negatives_on_two_sides : tuning.negatives.at(traits.density));
  settle(config.walk.alpha, restart_chance(traits, config));
  settle(config.model.init_smoothing, tuning.start_smoothing.at(traits.density));
  settle(config.output.smoothing, smoothing_rounds(traits, config));
  if (config.output.smoothing_error == kFromGraph) config.output.smoothing_error = smoothing_error(traits);
  settle_added_columns(config, traits, graph.features.matrix.width + 2 * graph.features.own_numbers().size());
  const ByTrainingLength& near_weight = config.output.role_dim > 0 ? kNearWeightBesideRoles : kNearWeight;
  settle(config.output.near_weight, near_weight.at(traits.density, config.train.epochs));
  settle(config.train.batch_size, static_cast<double>(roots_per_batch(traits.nodes, ranks)));
  if (config.node_order() == NodeOrder::kAuto) {
    const bool by_community = config.distributed.exchange_every > 1 || community_order_pays(traits, ranks);
    config.train.order = word_for(by_community ? NodeOrder::kCommunity : NodeOrder::kFile);
  }
  if (!graph.history.empty() && config.walk.half_life == kFromGraph)
    config.walk.half_life = fit_half_life(graph.history, graph.kinds, graph.nodes());
  constexpr std::size_t kNodesPastCache = 50'000;  // From here on a step mostly waits for its rows.
  if (config.model.precision == "auto")
    config.model.precision = word_for(traits.nodes >= kNodesPastCache ? Precision::kBfloat16 : Precision::kFloat32);
  // Rounding would change the vectors that are to stay.
  if (config.train.freeze) config.model.precision = word_for(Precision::kFloat32);
  return config;
}

Config with_choices_of(const Config& settled, Config config) {
  for (const Option& option : options()) {
    const bool is_choice = option.on_resume == OnResume::kFixed || option.key == "train.epochs";
    if (!is_choice || option.load(config) != "auto") continue;
    option.store(config, option.load(settled));
    if (option.load(config) != "auto") config.chosen.insert(option.key);
  }
  if (config.train.freeze) config.model.precision = settled.model.precision;
  return config;
}

}  // namespace rwne
