#pragma once

// Where an Answerer's vectors, graph, labels and ranking come from: a run on disk, a run in memory, or vectors alone.

#include <filesystem>
#include <memory>

#include "rwne/graph/vectors.h"
#include "rwne/recommend/known_graph.h"
#include "rwne/recommend/order_model.h"
#include "rwne/store/run_folder.h"
#include "rwne/support/mapped_file.h"

namespace rwne {

/// Threads may ask at once. Each default is the answer for vectors alone.
class AnswerSource {
 public:
  virtual ~AnswerSource() = default;

  virtual const Vectors& vectors() const = 0;
  virtual const Config& config() const;
  virtual const RunFolder* run() const { return nullptr; }
  virtual bool is_run() const { return run() != nullptr; }
  /// The files and runs that it was made from.
  virtual std::vector<std::string> inputs() const { return config().input_files(); }
  /// Those that the graph had.
  virtual Kinds recorded_kinds() const { return {}; }
  /// The same, or those that the prefixes of the names show.
  virtual Kinds kinds() const { return recorded_kinds(); }
  virtual std::vector<NodeId> rows_of_kind(const std::string& kind) const;
  virtual std::optional<Labels> labels(const Config& config, const Hooks& hooks) const;
  /// The rows whose vectors came from their features alone.
  virtual std::span<const NodeId> lone() const { return {}; }
  virtual Catalogue catalogue() const { return {}; }
  virtual Dataset dataset(const Hooks& /*hooks*/) const { return {}; }
  /// With its features, and without the edges that were held out. Null if it is not known.
  virtual std::shared_ptr<const Graph> trained_graph(const Hooks& /*hooks*/) const { return nullptr; }
  /// Throws InputError if the features that went into the vectors hold these labels.
  virtual void require_no_copy_of(const Labels& /*labels*/) const {}

  /// All edges, held out or not.
  virtual KnownGraph whole_graph(const Hooks& hooks) const;
  virtual Ranking ranking(const Hooks& hooks) const;
  /// It is made once, and lives as long as this.
  virtual const OrderModel& order_model(const Hooks& hooks) const;

  virtual void save(const std::filesystem::path& folder, const Hooks& hooks) const;
};

std::shared_ptr<const AnswerSource> source_of_vectors(std::shared_ptr<const Vectors> vectors);
std::shared_ptr<const AnswerSource> source_of_file(const std::filesystem::path& path, const Hooks& hooks);
std::shared_ptr<const AnswerSource> source_of_run(const std::filesystem::path& path, Holding holding,
                                                  const Hooks& hooks);
std::shared_ptr<const AnswerSource> source_by_training(Dataset dataset, const Config& config, const Hooks& hooks);

/// The graph of `dataset`, with its held-out edges put back.
KnownGraph with_held_out_edges(const std::shared_ptr<const Dataset>& dataset);

}  // namespace rwne
