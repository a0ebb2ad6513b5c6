#include <algorithm>
#include <cmath>
#include <limits>

#include "rwne/graph/nodes/features.h"
#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// More numbers than this are a vector already, whose single columns mean little.
constexpr std::size_t kMostOwnNumbers = 32;

// A column of 0 and 1 is a category. Among many columns, one that most nodes lack is a count of a word or the like.
void mark_own_numbers(Features& features, std::size_t rows) {
  const SparseRows& matrix = features.matrix;
  std::vector<std::size_t> filled(matrix.width);
  std::vector<bool> is_graded(matrix.width);
  for (std::size_t i = 0; i < matrix.values.size(); ++i) {
    ++filled[matrix.columns[i]];
    if (matrix.values[i] != 1 && !std::isnan(matrix.values[i])) is_graded[matrix.columns[i]] = true;
  }
  std::vector<std::uint32_t> numbers;
  for (std::uint32_t column = 0; column < matrix.width; ++column) {
    if (features.type_of(column) == ColumnType::kNumbers) numbers.push_back(column);
  }
  const bool are_few = numbers.size() <= kMostOwnNumbers;
  std::erase_if(numbers,
                [&](std::uint32_t column) { return !is_graded[column] || (!are_few && 2 * filled[column] <= rows); });
  if (numbers.size() > kMostOwnNumbers) return;
  for (const std::uint32_t column : numbers)
    features.columns[features.source_of[column]].type = ColumnType::kOwnNumbers;
}

// Otherwise a node whose numbers are all 0 could not be told from one that the file lacks.
void write_out_zeros(SparseRows& matrix, const std::vector<std::uint32_t>& columns, const std::vector<bool>& has_row) {
  SparseRows full;
  full.width = matrix.width;
  const auto put = [&](std::uint32_t column, float value) {
    full.columns.push_back(column);
    full.values.push_back(value);
  };
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    auto next = has_row[row] ? columns.begin() : columns.end();
    for (std::uint64_t i = matrix.offsets[row]; i < matrix.offsets[row + 1]; ++i) {
      for (; next != columns.end() && *next <= matrix.columns[i]; ++next) {
        if (*next < matrix.columns[i]) put(*next, 0);
      }
      put(matrix.columns[i], matrix.values[i]);
    }
    for (; next != columns.end(); ++next) put(*next, 0);
    full.offsets.push_back(full.values.size());
  }
  matrix = std::move(full);
}

}  // namespace

void FeaturesBuilder::start_node(std::string_view name) {
  if (nodes_.add(name) != cells_.rows()) throw ContentError("{} has a second row of features; keep one", quote(name));
  cells_.offsets.push_back(cells_.values.size());
}

void FeaturesBuilder::add(std::string_view column, double value, std::uint32_t source) {
  if (std::abs(value) > std::numeric_limits<float>::max())
    throw ContentError("the value {} is too large for a feature; correct it", value);
  if (std::isnan(value)) ++empty_cells_;
  if (value == 0) return;
  cells_.columns.push_back(columns_.add(column));
  if (source_of_.size() < columns_.size()) source_of_.push_back(source);
  cells_.values.push_back(std::isnan(value) ? NAN : static_cast<float>(value));
  ++cells_.offsets.back();
}

bool FeaturesBuilder::is_word(std::uint32_t column) const {
  const std::uint32_t source = source_of_[column];
  return source < sources_.size() && sources_[source].type == ColumnType::kWords;
}

Names FeaturesBuilder::columns_but_words() const {
  Names names;
  for (std::uint32_t column = 0; column < columns_.size(); ++column) {
    if (!is_word(column)) names.add(columns_[column]);
  }
  return names;
}

// In the order of their names. A word that one node has makes no two nodes alike.
std::vector<std::uint32_t> FeaturesBuilder::kept_columns() const {
  std::vector<std::size_t> filled(columns_.size());
  for (const std::uint32_t column : cells_.columns) ++filled[column];
  const auto by_name = [&](std::uint32_t a, std::uint32_t b) {
    return std::pair(columns_[a].size(), columns_[a]) < std::pair(columns_[b].size(), columns_[b]);
  };
  std::vector<std::uint32_t> kept;
  std::vector<std::uint32_t> words;
  for (std::uint32_t column = 0; column < columns_.size(); ++column) {
    if (!is_word(column)) kept.push_back(column);
    if (is_word(column) && filled[column] > 1) words.push_back(column);
  }
  std::sort(words.begin(), words.end(), [&](std::uint32_t a, std::uint32_t b) {
    return filled[a] != filled[b] ? filled[a] > filled[b] : by_name(a, b);
  });
  words.resize(std::min(words.size(), limits::kWords));
  kept.insert(kept.end(), words.begin(), words.end());
  std::sort(kept.begin(), kept.end(), by_name);
  return kept;
}

void FeaturesBuilder::describe(const std::vector<std::uint32_t>& kept, Features& features) const {
  features.columns = sources_;
  const std::size_t described = features.columns.size();
  for (const std::uint32_t column : kept) {
    if (source_of_[column] >= described) features.columns.push_back({std::string(columns_[column])});
    features.source_of.push_back(source_of_[column] < described ? source_of_[column] : features.columns.size() - 1);
  }
}

Features FeaturesBuilder::build(const Names& graph_nodes) const {
  const std::vector<std::uint32_t> kept = kept_columns();
  constexpr std::uint32_t kNotKept = UINT32_MAX;
  std::vector<std::uint32_t> number(columns_.size(), kNotKept);
  for (std::uint32_t i = 0; i < kept.size(); ++i) number[kept[i]] = i;

  Features features;
  SparseRows& matrix = features.matrix;
  matrix.width = kept.size();
  std::vector<bool> has_row(graph_nodes.size());
  std::vector<std::pair<std::uint32_t, float>> row;
  for (std::size_t node = 0; node < graph_nodes.size(); ++node) {
    const std::optional<NodeId> own = nodes_.find(graph_nodes[node]);
    has_row[node] = own.has_value();
    features.nodes_without += own ? 0 : 1;
    row.clear();
    for (std::uint64_t i = own ? cells_.offsets[*own] : 0; own && i < cells_.offsets[*own + 1]; ++i) {
      if (number[cells_.columns[i]] != kNotKept) row.emplace_back(number[cells_.columns[i]], cells_.values[i]);
    }
    std::stable_sort(row.begin(), row.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (i > 0 && row[i].first == row[i - 1].first) {
        throw ContentError("{} has the feature {} twice; keep one", quote(graph_nodes[node]),
                           quote(columns_[kept[row[i].first]]));
      }
      matrix.columns.push_back(row[i].first);
      matrix.values.push_back(row[i].second);
    }
    matrix.offsets.push_back(matrix.values.size());
  }
  const std::size_t rows = graph_nodes.size() - features.nodes_without;
  features.unknown_nodes = nodes_.size() - rows;
  features.empty_cells = empty_cells_;
  if (matrix.values.empty() && rows > 0) {
    throw ContentError(
        "no feature is left: each column is empty, is left out, or has no word that two rows share; check "
        "features.drop, or name a column in features.categories");
  }
  if (matrix.values.empty()) {
    throw ContentError("no node of the graph has a feature; start each row with a node's name, such as {}",
                       quote(graph_nodes[0]));
  }
  describe(kept, features);
  mark_own_numbers(features, rows);
  if (const std::vector<std::uint32_t> own = features.own_numbers(); !own.empty())
    write_out_zeros(matrix, own, has_row);
  return features;
}

}  // namespace rwne
