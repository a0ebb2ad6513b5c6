#pragma once

#include <optional>

#include "rwne/store/run_folder.h"
#include "rwne/store/stored_graph.h"

namespace rwne {

/// A run's graph, labels and node tables. They come from its own copy, which stays open even if the folder goes, or
/// for want of one from its input files. Threads may ask at once.
class RunInput {
 public:
  explicit RunInput(const RunFolder& run, Holding holding = Holding::kMapped);

  /// With this copy of the graph, or none.
  RunInput(const RunFolder& run, std::optional<StoredGraph> graph, Holding holding);

  const Config& config() const { return config_; }
  /// Null if the run has no copy.
  const StoredGraph* stored_graph() const { return graph_ ? &*graph_ : nullptr; }

  /// The run's graph. Throws InputError if the run has no copy, and its file is gone or has changed.
  Dataset own_graph(const Hooks& hooks) const;
  /// The same, but empty, with a warning, where an older run's file is gone or has changed.
  Dataset own_graph_if_any(const Hooks& hooks) const;
  /// The labels that `config` names. The copy serves if those are the run's, and their file is unchanged or gone.
  std::optional<Labels> labels(const Config& config, const Names& names, const Kinds& kinds, const Hooks& hooks) const;
  /// The tables of graph.nodes, as they were when the run was trained or last resumed.
  Catalogue catalogue() const;
  /// The graph and labels of `config`, for scoring the run. The copy serves if `config` reads them as the run did.
  Dataset dataset(const Config& config, const Hooks& hooks) const;
  /// The same, but the graph is read from its file. Files that are gone are passed over, with a message.
  Dataset read_dataset(Config config, const Hooks& hooks) const;

  /// What the run trains on under `config`. Without a copy, its graph is read again, and must not have changed.
  Dataset for_training(const Config& config, const Hooks& hooks) const;

 private:
  Dataset copied_graph() const;
  std::optional<Labels> copy_of_labels(const Hooks& hooks) const;
  void add_labels_and_test(const Config& config, Dataset& dataset, InputFiles& files, const Hooks& hooks) const;

  Config config_;
  Json record_;
  std::optional<StoredGraph> graph_;
  std::shared_ptr<const ArrayFile> labels_;
  std::string damage_to_labels_;
  std::shared_ptr<const ArrayFile> catalogue_;
  std::string damage_to_catalogue_;
  std::shared_ptr<const ArrayFile> test_;  // Only where those rows were no file.
};

/// RunInput::for_training(), with the run's copy if that is whole and `config` names the run's own input.
Dataset dataset_to_resume(const RunFolder& run, const Config& config, const Hooks& hooks);

/// Whether the file at `path` was written after the run made its copy.
bool is_newer_than_copy(const std::filesystem::path& path, const RunFolder& run);
/// Warns of each file of the run's graph that has changed since it was read, unless it is `read_anew`.
void mention_changed_input(const RunFolder& run, const Hooks& hooks, const std::vector<std::string>& read_anew = {});

/// Clears the path of a run's optional input if the file is no longer there, and says so.
void forget_if_gone(std::string& path, const Hooks& hooks);

}  // namespace rwne
