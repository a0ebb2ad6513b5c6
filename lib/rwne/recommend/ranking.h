#pragma once

// A *ranking* is the weights of the signals.

#include <optional>
#include <string>

#include "rwne/recommend/signals.h"
#include "rwne/support/json_text.h"

namespace rwne {

/// For vectors that cannot be trained again, and for graphs too small or too large to fit weights on.
constexpr Signals usual_weights(bool has_times) {
  Signals weights{};
  for (const SignalFacts& facts : kSignalTable)
    weights[facts.signal] = has_times ? facts.usual_with_times : facts.usual;
  return weights;
}
inline constexpr Signals kUsualWeights = usual_weights(false);

struct Ranking {
  Signals weights = kUsualWeights;           // Those of the basic signals, where they stand alone.
  std::string why_usual;                     // Empty if the weights were fitted or given.
  std::optional<Signals> all{};              // With the further signals, if the graph could fit those.
  std::optional<Signals> without_vectors{};  // For a control that shows what the vectors add.

  /// What ranks recommendations on a graph with or without times.
  Signals weights_for(bool has_times) const;
};

/// As a run keeps it: each weight under the name of its signal.
Json ranking_to_json(const Ranking& ranking);
/// A signal that `saved` lacks has the weight 0. Nothing if it is no ranking, or has a signal that is unknown.
std::optional<Ranking> ranking_from_json(const Json& saved);

}  // namespace rwne
