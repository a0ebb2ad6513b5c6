#pragma once

// A run's own copy of its graph, its labels and its node tables, each an ArrayFile.

#include <filesystem>
#include <memory>

#include "rwne/graph/steps.h"
#include "rwne/graph/time/history.h"
#include "rwne/graph/time/order.h"
#include "rwne/input/dataset.h"
#include "rwne/store/array_file.h"

namespace rwne {

/// The graph with its names, sides, times, order, features and held-out edges. `checksum` is the graph's.
void store_graph(const Dataset& dataset, const std::string& checksum, const std::filesystem::path& path);

class StoredGraph {
 public:
  explicit StoredGraph(const std::filesystem::path& path, Holding holding = Holding::kMapped)
      : file_(ArrayFile::open(path, holding)) {}

  std::string checksum() const { return file_->facts().at("graph_checksum"); }
  Names names() const { return file_->names("names"); }
  Kinds kinds() const;
  bool has_kinds() const { return !file_->is_empty("sides"); }
  bool has_held_out_edges() const {
    return !file_->is_empty("held_out") || file_->has_array("held_out.facts") || file_->has_array("held_out.order");
  }
  bool is_typed() const { return are_typed(relations(), file_->facts().at("directed")); }
  Relations relations() const;
  /// Without the held-out edges. They live as long as this, or a copy of it.
  ArcView arcs() const;
  FactView facts() const { return {arcs(), relations(), array_if_any<Fact>("facts")}; }
  std::span<const Edge> disliked() const { return array_if_any<Edge>("disliked"); }
  std::span<const NodeId> lone() const { return array_if_any<NodeId>("lone"); }
  TimedEdges history() const { return array_if_any<TimedEdge>("history"); }
  OrderedRows order() const { return array_if_any<OrderedRow>("order"); }
  /// Whether it is from before runs kept the order, which dataset() then makes from the times.
  bool lacks_order() const { return file_->has_array("history") && !file_->has_array("order"); }
  Features features() const;
  /// A copy of it all, without labels.
  Dataset dataset() const;
  void check_all() const { file_->check_all(); }
  void release_pages() const { file_->release_pages(); }

 private:
  template <typename T>
  std::span<const T> array_if_any(const std::string& name) const {
    return file_->has_array(name) ? file_->array<T>(name) : std::span<const T>();
  }

  std::shared_ptr<const ArrayFile> file_;
};

void store_labels(const Labels& labels, const std::filesystem::path& path);
Labels stored_labels(const ArrayFile& file);

void store_test_rows(const TestRows& test, const std::filesystem::path& path);
TestRows stored_test_rows(const ArrayFile& file);

void store_catalogue(const Catalogue& catalogue, const std::filesystem::path& path);
Catalogue stored_catalogue(const ArrayFile& file);

}  // namespace rwne
