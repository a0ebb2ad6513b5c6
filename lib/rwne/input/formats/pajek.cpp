// Pajek's .net: "*Vertices N", then *Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix.

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

class PajekReader {
 public:
  PajekReader(TextSource& text, ReadContext& context)
      : table_(text, TableOptions::literal("space", "% #")), context_(context), weights_(context.options.decimal) {}

  void read() {
    while (table_.next()) {
      if (table_.field(0).starts_with('*')) {
        start_section();
      } else if (section_ == "*vertices") {
        vertices_.emplace_back(node_at(0), table_.field(1).empty() ? kNoNode : labels_.add(table_.field(1)));
      } else if (section_ == "*edges" || section_ == "*arcs") {
        const bool has_weight = looks_numeric(table_.field(2)) && context_.options.weighted != false;
        add(Edge{node_at(0), node_at(1)}, has_weight ? std::optional(weights_.parse(table_.field(2))) : std::nullopt);
      } else if (section_ == "*edgeslist" || section_ == "*arcslist") {
        for (std::size_t i = 1; i < table_.fields().size(); ++i) add(Edge{node_at(0), node_at(i)}, {});
      } else if (section_ == "*matrix") {
        read_matrix_row();
      } else if (section_.empty()) {
        context_.reading.note("skipped a title");
        section_ = "*title";
      } else if (section_ != "*skipped" && section_ != "*title") {
        throw ContentError("this row is in no known section; start the file with *Vertices N, or set graph.format");
      }
    }
    name_nodes();
  }

 private:
  NodeId node_at(std::size_t column) const { return parse_node_number(table_.field(column), count_.value_or(0)); }

  void add(Edge edge, std::optional<double> weight) {
    context_.builder.add_edge(edge, weight,
                              section_.starts_with("*arcs") ? Direction::kDirected : Direction::kUndirected);
  }

  void start_section() {
    const std::string name = lowercase(table_.field(0));
    // A project file follows its network with partitions and vectors, each with a *Vertices of its own.
    if (is_one_of(name, {"*partition", "*vector", "*permutation", "*cluster"}) ||
        (name == "*vertices" && section_ == "*skipped")) {
      section_ = "*skipped";
      return;
    }
    section_ = name;
    matrix_row_ = 0;
    if (name != "*vertices") return;
    if (count_) throw ContentError("a second network starts here; keep one in the file");
    count_ = parse_node_count(table_.field(1));
    first_mode_ = table_.field(2).empty() ? 0 : std::min(*count_, parse_node_count(table_.field(2)));
  }

  // In a two-mode network, rows are the first mode and columns the second.
  void read_matrix_row() {
    const std::uint64_t count = count_.value_or(0);
    if (table_.fields().size() != count - first_mode_ || matrix_row_ >= (first_mode_ > 0 ? first_mode_ : count)) {
      throw ContentError("the matrix does not fit the {} vertices declared; correct it", count);
    }
    for (std::size_t i = 0; i < table_.fields().size(); ++i) {
      const double weight = weights_.parse(table_.field(i));
      if (weight == 0) continue;
      context_.builder.add_edge(Edge{matrix_row_, static_cast<NodeId>(first_mode_ + i)}, weight,
                                first_mode_ > 0 ? Direction::kUndirected : Direction::kMatrixEntry);
    }
    ++matrix_row_;
  }

  void name_nodes() {
    add_numbered_nodes(context_.builder, count_.value_or(0), 1, "", vertices_.size());
    NodeLabels labels;
    for (const auto& [node, label] : vertices_) {
      if (label != kNoNode) labels.add(node, labels_[label]);
    }
    labels.apply(context_, true);
    if (first_mode_ > 0) split_into_sides(context_, first_mode_, false);
  }

  Table table_;
  ReadContext& context_;
  WeightParser weights_;
  std::string section_;
  std::optional<std::uint64_t> count_;
  std::uint64_t first_mode_ = 0;
  NodeId matrix_row_ = 0;
  Names labels_;
  std::vector<std::pair<NodeId, NodeId>> vertices_;  // Kept apart until the declared count has been checked.
};

}  // namespace

void read_pajek(TextSource& text, ReadContext& context) { PajekReader(text, context).read(); }

}  // namespace rwne
