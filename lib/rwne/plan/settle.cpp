// Each "auto" is a function of the graph and of the settled values of other keys, never of whether another key was
// "auto". So writing down what an "auto" became changes nothing else.

#include "rwne/plan/settle.h"

#include <bit>
#include <cmath>

#include "rwne/config/options.h"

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

/// The best values of a setting on a sparse graph and on a dense one.
struct ByDensity {
  double sparse;
  double dense;
  double at(double density) const { return std::lerp(sparse, dense, density); }
};

constexpr double kSparseDegree = 4;
constexpr double kDenseDegree = 64;
constexpr double kBriefEpochs = 30;
constexpr double kLongEpochs = 100;

// On a sparse graph, smoothing does most of the work and few epochs are needed. On a dense one it blurs everything,
// walks must stay near their root, and it takes more of them to see a node's neighbours.
constexpr ByDensity kEpochs{11, 22};
constexpr ByDensity kStartSmoothing{10, 2};
constexpr ByDensity kSpectralShare{0.0625, 0.25};  // Of the columns that features leave.
constexpr ByDensity kSpectralWeight{0.4, 0.9};
// Brief training leaves the graph unmixed, so walks and smoothing must reach further than after a long one.
constexpr ByDensity kBriefRestartChance{0.18, 0.7};
constexpr ByDensity kLongRestartChance{0.4, 0.7};
constexpr ByDensity kBriefSmoothing{11, 2};
constexpr ByDensity kLongSmoothing{4, 2};

// Recommending wants a node near its own neighbours and far from all others, which takes more negatives.
constexpr double kNegativesOnTwoSides = 3;
constexpr double kNegativesOnOneSide = 0.8;

constexpr double kFeatureShare = 0.5;  // Of model.dim.
constexpr double kRoleShare = 0.0625;  // Of the columns that features leave.
constexpr double kMostRoleColumns = 16;
constexpr double kMostProjectedColumns = 256;  // The time of a projection grows with the square of its columns.

struct GraphTraits {
  explicit GraphTraits(const Graph& graph)
      : nodes(std::max<std::size_t>(graph.nodes(), 1)),
        mean_degree(static_cast<double>(graph.targets.size()) / static_cast<double>(nodes)),
        density(place_on_scale(mean_degree, kSparseDegree, kDenseDegree)),
        has_two_sides(graph.sides.exist()) {}

  std::size_t nodes;
  double mean_degree;
  double density;  // From 0 for a sparse graph to 1 for a dense one.
  bool has_two_sides;
};

double by_training_length(ByDensity brief, ByDensity lengthy, double density, std::int64_t epochs) {
  const double length = place_on_scale(static_cast<double>(epochs), kBriefEpochs, kLongEpochs);
  return std::lerp(brief.at(density), lengthy.at(density), length);
}

// Where negatives outnumber the positives of a two-sided graph, they push away all that is no neighbour. Longer walks
// and smoothing would only pull it back.
bool trains_for_links(const GraphTraits& graph, const Config& config) {
  return graph.has_two_sides && config.negatives.ratio > 1;
}

double restart_chance(const GraphTraits& graph, const Config& config) {
  if (trains_for_links(graph, config)) return 1;
  return by_training_length(kBriefRestartChance, kLongRestartChance, graph.density, config.train.epochs);
}

double smoothing_rounds(const GraphTraits& graph, const Config& config) {
  const std::vector<double>& mix = config.output.mix;
  const double rounds_in_mix = static_cast<double>(mix.size()) - 1;
  if (trains_for_links(graph, config)) return mix.empty() ? 1 : std::min(1.0, rounds_in_mix);
  if (!mix.empty()) return rounds_in_mix;
  return by_training_length(kBriefSmoothing, kLongSmoothing, graph.density, config.train.epochs);
}

void settle_added_columns(Config& config, const GraphTraits& graph, std::size_t feature_columns) {
  const double room_for_features = std::floor(static_cast<double>(config.model.dim) * kFeatureShare);
  settle(config.features.dim,
         std::min({static_cast<double>(feature_columns), room_for_features, kMostProjectedColumns}));
  // Roles and singular vectors make nodes alike that are not linked, which misleads recommendations.
  const auto room = static_cast<double>(graph.has_two_sides ? 0 : config.model.dim - config.features.dim);
  settle(config.output.role_dim, std::min(room * kRoleShare, kMostRoleColumns));
  settle(config.output.spectral_dim, std::min(room * kSpectralShare.at(graph.density), kMostProjectedColumns));
  settle(config.output.spectral_weight, kSpectralWeight.at(graph.density));
}

std::size_t roots_per_batch(std::size_t nodes, std::size_t ranks) {
  constexpr std::size_t kLeastStepsPerEpoch = 4;
  constexpr std::size_t kLeastRoots = 512;  // A smaller step is mostly overhead.
  constexpr std::size_t kMostRootsAlone = 4096;
  constexpr std::size_t kMostRootsPerRank = 8192;  // Ranks meet once a step, so their steps are larger.
  constexpr std::size_t kMostRootsAllowed = 1 << 24;
  const std::size_t most = ranks == 1 ? kMostRootsAlone : std::min(ranks * kMostRootsPerRank, kMostRootsAllowed);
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
  const GraphTraits traits(graph);
  settle(config.train.epochs, kEpochs.at(traits.density));
  settle(config.negatives.ratio, traits.has_two_sides ? kNegativesOnTwoSides : kNegativesOnOneSide);
  settle(config.walk.alpha, restart_chance(traits, config));
  settle(config.model.init_smoothing, kStartSmoothing.at(traits.density));
  settle(config.output.smoothing, smoothing_rounds(traits, config));
  settle_added_columns(config, traits, graph.features.matrix.width);
  settle(config.train.batch_size, static_cast<double>(roots_per_batch(traits.nodes, ranks)));
  if (config.node_order() == NodeOrder::kAuto)
    config.train.order = word_for(community_order_pays(traits, ranks) ? NodeOrder::kCommunity : NodeOrder::kFile);
  // Rounding would change the vectors that are to stay.
  if (config.train.freeze) config.model.precision = word_for(Precision::kFloat32);
  return config;
}

Config with_choices_of(const Config& settled, Config config) {
  for (const Option& option : options()) {
    const bool is_choice = option.on_resume == OnResume::kFixed || option.key == "train.epochs";
    if (is_choice && option.load(config) == "auto") option.store(config, option.load(settled));
  }
  if (config.train.freeze) config.model.precision = settled.model.precision;
  return config;
}

}  // namespace rwne
