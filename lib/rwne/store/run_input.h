#pragma once

#include <optional>

#include "rwne/store/run_folder.h"
#include "rwne/store/stored_graph.h"

namespace rwne {

/// A run's graph, labels and node tables. They come from its own copy, which stays open even if the folder goes. A run
/// of an older format has none, and its input files are read again. Threads may ask at once.
class RunInput {
 public:
  explicit RunInput(const RunFolder& run, Holding holding = Holding::kMapped);

  const Config& config() const { return config_; }
  /// Null if the run has no copy.
  const StoredGraph* stored_graph() const { return graph_ ? &*graph_ : nullptr; }

  /// The run's graph, without labels. Throws InputError if the run has no copy and the file is gone.
  Dataset own_graph(const Hooks& hooks) const;
  /// The labels that `config` names. The copy serves if those are the run's, and their file is unchanged or gone.
  std::optional<Labels> labels(const Config& config, const Names& names, const Kinds& kinds, const Hooks& hooks) const;
  /// The tables of graph.nodes, as they were when the run was trained or last resumed.
  Catalogue catalogue() const;
  /// The graph and labels of `config`, for scoring the run. The copy serves if `config` reads them as the run did.
  Dataset dataset(const Config& config, const Hooks& hooks) const;
  /// The same, but the graph is read from its file. Files that are gone are passed over, with a message.
  Dataset read_dataset(Config config, const Hooks& hooks) const;

 private:
  std::optional<Labels> copy_of_labels(const Hooks& hooks) const;
  Config::Graph without_lost_test(Config::Graph options, const Hooks& hooks) const;

  Config config_;
  std::string graph_checksum_;
  Json summary_;
  std::optional<StoredGraph> graph_;
  std::shared_ptr<const ArrayFile> labels_;
  std::string damage_to_labels_;
  std::shared_ptr<const ArrayFile> catalogue_;
  std::string damage_to_catalogue_;
};

/// RunInput::dataset(), for one use.
Dataset dataset_for_scoring(const RunFolder& run, const Config& config, const Hooks& hooks);

/// What `run` trains on under `config`: its input files, so that a change in them is noticed, or its own copy of those
/// that are gone.
Dataset dataset_to_resume(const RunFolder& run, const Config& config, const Hooks& hooks);

}  // namespace rwne
