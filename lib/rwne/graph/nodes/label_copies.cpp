#include "rwne/graph/nodes/label_copies.h"

#include <bit>
#include <cmath>
#include <map>
#include <set>

#include "rwne/support/checksum.h"
#include "rwne/support/error.h"
#include "rwne/support/json_text.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

constexpr std::size_t kLeastSurprises = 5;  // With fewer nodes that could have disagreed, agreeing may be chance.
constexpr std::size_t kNodesPerSlip = 20;   // A copy may be wrong so rarely, beside naming the commonest class.
constexpr std::uint64_t kNoValue = 0;

// Among thousands of columns, such as words, some fit a few examples without being copies.
std::size_t least_surprises_among(std::size_t columns) {
  constexpr std::size_t kFewFeatureColumns = 32;
  return kLeastSurprises + 3 * static_cast<std::size_t>(std::bit_width(columns / kFewFeatureColumns));
}

// Stands for a set of parts: it is their sum, so their order does not count.
std::uint64_t mark_of(std::uint32_t part, float value = 1) {
  const std::array<std::uint32_t, 2> both{part, std::bit_cast<std::uint32_t>(value)};
  return hash_text({reinterpret_cast<const char*>(both.data()), sizeof(both)});
}

// The labelled nodes that the graph has. Each set of labels counts as one class.
struct LabelledNodes {
  LabelledNodes(const Names& names, const Labels& labels) {
    std::map<std::vector<NodeId>, std::size_t> numbers;
    for (std::size_t i = 0; i < labels.nodes.size(); ++i) {
      const std::optional<NodeId> node = names.find(labels.nodes[i]);
      if (!node) continue;
      const std::span<const NodeId> own = labels.of(i);
      nodes.push_back(*node);
      classes.push_back(numbers.try_emplace({own.begin(), own.end()}, numbers.size()).first->second);
      values.push_back(own.size() == 1 ? parse_number(labels.classes[own[0]]).value_or(NAN) : NAN);
      sizes.resize(numbers.size());
      ++sizes[classes.back()];
    }
  }

  std::size_t outside_commonest() const { return nodes.size() - *std::max_element(sizes.begin(), sizes.end()); }

  std::vector<NodeId> nodes;
  std::vector<std::size_t> classes;  // Of each of `nodes`.
  std::vector<double> values;        // Of each of `nodes`: its class as a number, or else NaN.
  std::vector<std::size_t> sizes;    // Of each class.
};

// `values` has one for each labelled node. With `is_named`, the column has the name of the labels' own.
bool go_one_to_one(const std::vector<std::uint64_t>& values, const LabelledNodes& labelled, bool is_named,
                   std::size_t least_surprises = kLeastSurprises) {
  std::map<std::uint64_t, std::map<std::size_t, std::size_t>> by_value;  // The nodes of each value and class.
  std::vector<std::size_t> sizes(labelled.sizes.size());
  std::size_t count = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] == kNoValue) continue;
    ++by_value[values[i]][labelled.classes[i]];
    ++sizes[labelled.classes[i]];
    ++count;
    if (by_value.size() > sizes.size() + values.size() / kNodesPerSlip) return false;
  }
  std::size_t right_by_value = 0;
  std::vector<std::size_t> most_of_one_value(sizes.size());
  for (const auto& [value, classes] : by_value) {
    std::size_t most = 0;
    for (const auto& [label, nodes] : classes) {
      most = std::max(most, nodes);
      most_of_one_value[label] = std::max(most_of_one_value[label], nodes);
    }
    right_by_value += most;
  }
  std::size_t right_by_class = 0;
  for (const std::size_t nodes : most_of_one_value) right_by_class += nodes;
  const std::size_t classes = sizes.size() - static_cast<std::size_t>(std::count(sizes.begin(), sizes.end(), 0));
  const std::size_t surprises = count - *std::max_element(sizes.begin(), sizes.end());
  const std::size_t slips = count - std::min(right_by_value, right_by_class);
  const bool is_no_chance = is_named || surprises + 1 >= classes + least_surprises;
  return classes > 1 && is_no_chance && slips * kNodesPerSlip <= surprises;
}

// Numbers that never repeat go one to one with any others that do not, so a copy of a measure must equal it.
bool equals_measure(const SparseRows& cells, std::uint32_t column, const LabelledNodes& labelled) {
  constexpr double kRounding = 1e-5;
  std::set<std::size_t> met;
  for (std::uint64_t i = cells.offsets[column]; i < cells.offsets[column + 1]; ++i) {
    if (std::isnan(cells.values[i])) continue;
    const double value = labelled.values[cells.columns[i]];
    if (!(std::abs(cells.values[i] - value) <= kRounding * std::abs(value))) return false;
    met.insert(labelled.classes[cells.columns[i]]);
  }
  return met.size() >= kLeastSurprises;
}

// Whether the nodes with a cell in `column` are just one class. Returns that class.
std::optional<std::size_t> class_marked_by(const SparseRows& cells, std::uint32_t column,
                                           const LabelledNodes& labelled) {
  std::optional<std::size_t> label;
  std::size_t marked = 0;
  for (std::uint64_t i = cells.offsets[column]; i < cells.offsets[column + 1]; ++i) {
    if (cells.values[i] != 1 || (label && label != labelled.classes[cells.columns[i]])) return std::nullopt;
    label = labelled.classes[cells.columns[i]];
    ++marked;
  }
  return label && marked == labelled.sizes[*label] ? label : std::nullopt;
}

// A column of 0 and 1 for each class, or for all but one.
std::vector<std::string> one_hot_copy(const Features& features, const SparseRows& cells,
                                      const LabelledNodes& labelled) {
  if (labelled.outside_commonest() + 1 < labelled.sizes.size() + least_surprises_among(features.columns.size()))
    return {};
  std::vector<std::string> columns;
  std::vector<bool> is_marked(labelled.sizes.size());
  for (std::uint32_t column = 0; column < cells.rows(); ++column) {
    const bool is_number = features.type_of(column) == ColumnType::kNumbers;
    const std::optional<std::size_t> label = is_number ? class_marked_by(cells, column, labelled) : std::nullopt;
    if (!label) continue;
    is_marked[*label] = true;
    columns.push_back(features.columns[features.source_of[column]].name);
  }
  return std::count(is_marked.begin(), is_marked.end(), false) <= 1 ? columns : std::vector<std::string>();
}

std::vector<std::string> copies_among(const Features& features, const LabelledNodes& labelled,
                                      const std::string& name) {
  const SparseRows cells = some_rows(features.matrix, labelled.nodes).transposed();  // A row for each column.
  std::vector<std::vector<std::uint32_t>> columns_of(features.columns.size());
  for (std::uint32_t column = 0; column < cells.rows(); ++column)
    columns_of[features.source_of[column]].push_back(column);

  std::vector<std::string> copies = one_hot_copy(features, cells, labelled);
  for (std::size_t source = 0; source < columns_of.size(); ++source) {
    const FeatureColumn& own = features.columns[source];
    if (columns_of[source].empty() || contains(copies, own.name)) continue;
    // The matrix leaves out these zeros, and at most one class can be written so.
    const bool hides_zeros = own.type == ColumnType::kNumbers;
    const std::uint32_t first = columns_of[source][0];
    if (hides_zeros && 2 * (cells.offsets[first + 1] - cells.offsets[first]) < labelled.outside_commonest()) continue;
    std::vector<std::uint64_t> values(labelled.nodes.size(), hides_zeros ? mark_of(first, 0) : kNoValue);
    for (const std::uint32_t column : columns_of[source]) {
      for (std::uint64_t i = cells.offsets[column]; i < cells.offsets[column + 1]; ++i) {
        std::uint64_t& value = values[cells.columns[i]];
        value = std::isnan(cells.values[i]) ? kNoValue : value + mark_of(column, cells.values[i]);
      }
    }
    if (equals_measure(cells, first, labelled) ||
        go_one_to_one(values, labelled, folded(own.name) == folded(name), least_surprises_among(columns_of.size())))
      copies.push_back(own.name);
  }
  return copies;
}

}  // namespace

std::optional<std::string> find_copy_in_features(const Features& features, const Names& names, const Labels& labels) {
  if (features.source_of.empty()) return std::nullopt;
  const LabelledNodes labelled(names, labels);
  if (labelled.sizes.size() < 2) return std::nullopt;
  const std::vector<std::string> copies = copies_among(features, labelled, labels.label_column);
  if (copies.empty()) return std::nullopt;
  const bool is_one = copies.size() == 1;
  return fmt::format(
      "the labels are among the features, as the column{} {}, so every score would be false; train with {}",
      is_one ? "" : "s", quoted_in_words(copies, "and"), "features.drop=" + (is_one ? copies[0] : dump_json(copies)));
}

void require_no_copy_in_features(const Features& features, const Names& names, const Labels& labels) {
  if (const std::optional<std::string> copy = find_copy_in_features(features, names, labels))
    throw InputError("{}", *copy);
}

std::optional<std::string> find_copy_in_links(const Graph& graph, const Labels& labels) {
  if (!graph.kinds.are_linked_tables()) return std::nullopt;
  const LabelledNodes labelled(graph.names, labels);
  for (std::size_t kind = 0; kind < graph.kinds.count() && labelled.sizes.size() > 1; ++kind) {
    std::vector<std::uint64_t> values(labelled.nodes.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      for (const NodeId other : graph.neighbours(labelled.nodes[i]))
        values[i] += graph.kinds.of[other] == kind ? mark_of(other) : 0;
    }
    const std::string& name = graph.kinds.names[kind];
    if (!go_one_to_one(values, labelled, is_same_kind(name, labels.label_column))) continue;
    return fmt::format(
        "the edges to {} say what the labels say, so scores of classifying will be false; leave that link out",
        quote(name));
  }
  return std::nullopt;
}

}  // namespace rwne
