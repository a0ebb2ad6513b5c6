#include "rwne/graph/features.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "rwne/support/checksum.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {

SparseRows SparseRows::transposed() const {
  SparseRows other{std::vector<std::uint64_t>(width + 1), columns, values, rows()};
  for (const std::uint32_t column : columns) ++other.offsets[column + 1];
  std::partial_sum(other.offsets.begin(), other.offsets.end(), other.offsets.begin());
  std::vector<std::uint64_t> next(other.offsets);
  for (std::uint32_t row = 0; row < rows(); ++row) {
    for (std::uint64_t i = offsets[row]; i < offsets[row + 1]; ++i) {
      const std::uint64_t place = next[columns[i]]++;
      other.columns[place] = row;
      other.values[place] = values[i];
    }
  }
  return other;
}

std::string Features::checksum() const {
  if (!exist()) return "";
  Checksum sum;
  sum.add_values(std::span(matrix.offsets));
  sum.add_values(std::span(matrix.columns));
  sum.add_values(std::span(matrix.values));
  return sum.hex();
}

void FeaturesBuilder::start_node(std::string_view name) {
  if (nodes_.add(name) != cells_.rows()) throw ContentError("{} has a second row of features; keep one", quote(name));
  cells_.offsets.push_back(cells_.values.size());
}

void FeaturesBuilder::add(std::string_view column, double value) {
  if (std::abs(value) > std::numeric_limits<float>::max())
    throw ContentError("the value {} is too large for a feature; correct it", value);
  if (std::isnan(value)) ++empty_cells_;
  if (value == 0) return;
  cells_.columns.push_back(columns_.add(column));
  cells_.values.push_back(std::isnan(value) ? NAN : static_cast<float>(value));
  ++cells_.offsets.back();
}

Features FeaturesBuilder::build(const Names& graph_nodes) const {
  std::vector<std::uint32_t> by_name(columns_.size());
  std::iota(by_name.begin(), by_name.end(), 0);
  std::sort(by_name.begin(), by_name.end(), [&](std::uint32_t a, std::uint32_t b) {
    return std::pair(columns_[a].size(), columns_[a]) < std::pair(columns_[b].size(), columns_[b]);
  });
  std::vector<std::uint32_t> number(by_name.size());
  for (std::uint32_t i = 0; i < by_name.size(); ++i) number[by_name[i]] = i;

  Features features;
  SparseRows& matrix = features.matrix;
  matrix.width = columns_.size();
  std::vector<std::pair<std::uint32_t, float>> row;
  for (std::size_t node = 0; node < graph_nodes.size(); ++node) {
    const std::optional<NodeId> own = nodes_.find(graph_nodes[node]);
    features.nodes_without += own ? 0 : 1;
    row.clear();
    for (std::uint64_t i = own ? cells_.offsets[*own] : 0; own && i < cells_.offsets[*own + 1]; ++i)
      row.emplace_back(number[cells_.columns[i]], cells_.values[i]);
    std::stable_sort(row.begin(), row.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (i > 0 && row[i].first == row[i - 1].first) {
        throw ContentError("{} has the feature {} twice; keep one", quote(graph_nodes[node]),
                           quote(columns_[by_name[row[i].first]]));
      }
      matrix.columns.push_back(row[i].first);
      matrix.values.push_back(row[i].second);
    }
    matrix.offsets.push_back(matrix.values.size());
  }
  features.unknown_nodes = nodes_.size() + features.nodes_without - graph_nodes.size();
  features.empty_cells = empty_cells_;
  if (matrix.values.empty()) {
    throw ContentError("no node of the graph has a feature; start each row with a node's name, such as {}",
                       quote(graph_nodes[0]));
  }
  return features;
}

}  // namespace rwne
