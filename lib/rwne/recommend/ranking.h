#pragma once

// A *ranking* is the weights of the signals.

#include <optional>
#include <string>

#include "rwne/recommend/signals.h"
#include "rwne/support/json_text.h"

namespace rwne {

/// For vectors that cannot be trained again, and for graphs too small or too large to fit weights on.
constexpr Signals usual_weights(bool has_times, bool is_typed = false) {
  constexpr float kBesideRelations = 0.3F;  // What is merely near says less where more is known.
  Signals weights{};
  for (const SignalFacts& facts : kSignalTable) {
    const bool is_of_relations = (facts.traits & kOfRelations) != 0;
    if (is_of_relations && !is_typed) continue;
    weights[facts.signal] = has_times ? facts.usual_with_times : facts.usual;
    if (!is_of_relations && is_typed) weights[facts.signal] *= kBesideRelations;
  }
  return weights;
}
inline constexpr Signals kUsualWeights = usual_weights(false);

/// The weights for one way, where it had enough edges for its own.
struct WayWeights {
  std::string relation;
  bool is_reverse = false;
  Signals all{};
  Signals without_vectors{};
};

struct Ranking {
  Signals weights = kUsualWeights;           // Those of the basic signals, where they stand alone.
  std::string why_usual;                     // Empty if the weights were fitted or given.
  std::optional<Signals> all{};              // With the further signals, if the graph could fit those.
  std::optional<Signals> without_vectors{};  // For a control that shows what the vectors add.
  std::vector<WayWeights> ways{};
  std::optional<Signals> first_pass{};  // `all` without kOfItsNeighbours. It picks the candidates that get those.
  std::optional<Signals> popularity{};  // For exported vectors: those of kOfPopularity, beside 1 for the cosine.

  /// What ranks recommendations on a graph with or without times.
  Signals weights_for(bool has_times) const;
  /// The same for a question about one way of the relation with this name.
  Signals weights_for(bool has_times, const std::string& relation, bool is_reverse, bool with_vectors) const;
};

/// As a run keeps it: each weight under the name of its signal.
Json ranking_to_json(const Ranking& ranking);
/// A signal that `saved` lacks has the weight 0. Nothing if it is no ranking, or has a signal that is unknown.
std::optional<Ranking> ranking_from_json(const Json& saved);

}  // namespace rwne
