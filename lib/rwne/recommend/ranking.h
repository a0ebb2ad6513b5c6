#pragma once

// A *ranking* is the weights of the signals.

#include <optional>
#include <string>

#include "rwne/recommend/signals.h"
#include "rwne/support/json_text.h"

namespace rwne {

/// For vectors that cannot be trained again, and for graphs too small or too large to fit weights on.
inline constexpr Signals kUsualWeights{4, 0, 1, 0, 0.3F, 0, 0.3F, 0.4F, 0, 0};
/// The same, and those for the signals of times if there are any.
Weights usual_weights(bool has_times);

struct Ranking {
  Signals weights = kUsualWeights;           // Those of the basic signals, where they stand alone.
  std::string why_usual;                     // Empty if the weights were fitted or given.
  std::optional<Weights> all{};              // With the further signals, if the graph could fit those.
  std::optional<Weights> without_vectors{};  // For a control that shows what the vectors add.

  /// What ranks recommendations on a graph with or without times.
  Weights weights_for(bool has_times) const;
};

/// As a run keeps it.
Json ranking_to_json(const Ranking& ranking);
/// Nothing if `saved` is no ranking.
std::optional<Ranking> ranking_from_json(const Json& saved);

}  // namespace rwne
