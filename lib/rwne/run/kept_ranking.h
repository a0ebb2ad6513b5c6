#pragma once

#include "rwne/run/fit_ranking.h"
#include "rwne/store/run_folder.h"

namespace rwne {

/// The ranking that a run keeps, in ranking.json.
class KeptRanking {
 public:
  /// `config` is the run's. `run` must outlive this.
  KeptRanking(const RunFolder& run, const Config& config, bool has_kinds);

  /// Nothing if the run keeps none for its graph and these epochs.
  std::optional<Ranking> read(const Hooks& hooks) const;
  /// Fits one on the run's `graph`, and keeps it.
  Ranking fit(const Graph& graph, const Hooks& hooks) const;
  /// False, with a warning, if the folder cannot be written.
  bool keep(const FittedRanking& fitted, const Hooks& hooks) const;

 private:
  const RunFolder& run_;
  Config config_;
  std::string key_;
};

}  // namespace rwne
