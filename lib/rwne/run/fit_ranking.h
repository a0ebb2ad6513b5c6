#pragma once

// Vectors know the edges that they were trained on, so those edges cannot say how far to trust the vectors. Fitting
// therefore sets a tenth of the edges aside, trains again on the rest, and finds the weights that rank that tenth best.
// With times it does so for each of the newest periods in turn, and trains only on the rows before that period.

#include <map>

#include "rwne/config/config.h"
#include "rwne/recommend/recommender.h"
#include "rwne/run/run.h"

namespace rwne {

struct FittedRanking {
  Ranking ranking;
  bool depends_on_machine = false;  // Another machine could have fitted it.
};

/// The ranking for recommending on `graph` with vectors that `config` trained.
FittedRanking try_to_fit_ranking(const Graph& graph, Config config, const Hooks& hooks);

/// Where those are the usual weights, warns `hooks` with the reason.
void mention_usual_weights(const Ranking& ranking, const Hooks& hooks);

/// ranking.fit_at_end, with "auto" settled.
bool fits_ranking_at_end(const Config& config, const Graph& graph);

/// For fitting at the end of training, where a warning would trouble someone who has asked for no recommendation.
Hooks without_warnings(Hooks hooks);

/// For fitting later, perhaps on another machine than the one that train.threads was set for.
Config on_all_cores(Config config);

/// The ranking that a run keeps, in ranking.json, for one graph.
class KeptRanking {
 public:
  /// `config` is the run's. `run` must outlive this.
  KeptRanking(const RunFolder& run, const Config& config, const std::string& graph_checksum, bool has_kinds);

  /// Nothing if the run keeps none for this graph and these epochs.
  std::optional<Ranking> read() const;
  /// That, or else a new one, which the run then keeps.
  Ranking read_or_fit(const std::function<const Graph&()>& graph, const Hooks& hooks) const;
  /// Warns if the folder cannot be written.
  void keep(const FittedRanking& fitted, const Hooks& hooks) const;

 private:
  const RunFolder& run_;
  Config config_;
  std::string key_;
};

/// Whether fit_ranking_at_end() has anything to do.
bool fits_ranking_at_end(const Config& config, const Graph& graph);
/// The last step of training `run` on `graph`: it gets its ranking, if its config asks for that.
void fit_ranking_at_end(const RunFolder& run, const Graph& graph, const Hooks& hooks);

/// start_run() for what run/update.h gives. The new run takes over the ranking that the earlier one has fitted, if any.
Outcome start_update(const Dataset& grown, const Config& config, const std::filesystem::path& folder, Peers& peers,
                     const Hooks& hooks);
/// The same for start_run_once_read().
Outcome start_update_once_read(std::shared_ptr<const Dataset> grown, const Config& config,
                               const std::filesystem::path& folder, Peers& peers, const Hooks& hooks);

/// Up to `most` seeded ends of `edges`, each with its other ends. Where there are kinds, they are of the first.
std::map<NodeId, std::vector<NodeId>> sample_ends(const Graph& graph, std::span<const Edge> edges, std::size_t most);

/// The keys of such a map.
std::vector<NodeId> nodes_of(const std::map<NodeId, std::vector<NodeId>>& ends);

}  // namespace rwne
