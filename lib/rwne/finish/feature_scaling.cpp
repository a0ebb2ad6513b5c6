#include "rwne/finish/feature_scaling.h"

#include <cmath>

#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

struct ColumnSummary {
  double filled = 0;
  double empty = 0;
  double sum = 0;
  double squares = 0;
  bool is_binary = true;
  bool is_whole = true;
  bool is_word = false;
};

class FeatureScaling {
 public:
  // `words` lists the columns that count words.
  explicit FeatureScaling(const SparseRows& raw, const std::vector<std::uint32_t>& words = {})
      : raw_(raw), columns_(raw.width) {
    for (const std::uint32_t column : words) columns_[column].is_word = true;
    for (std::size_t row = 0; row < raw.rows(); ++row) nodes_ += raw.offsets[row + 1] > raw.offsets[row] ? 1 : 0;
    for (std::size_t i = 0; i < raw.values.size(); ++i) {
      ColumnSummary& column = columns_[raw.columns[i]];
      const double value = raw.values[i];
      if (std::isnan(value)) {
        ++column.empty;
        continue;
      }
      ++column.filled;
      column.sum += value;
      column.squares += value * value;
      column.is_binary &= value == 1;
      column.is_whole &= std::floor(value) == value;
    }
    double sparse_cells = 0;
    for (std::uint32_t column = 0; column < raw.width; ++column) {
      if (is_dense(columns_[column])) {
        dense_.push_back(column);
      } else {
        sparse_cells += columns_[column].filled;
      }
    }
    sparse_length_ = std::sqrt(sparse_cells / nodes_);
  }

  SparseRows scaled() const {
    SparseRows out;
    out.width = raw_.width;
    for (std::size_t row = 0; row < raw_.rows(); ++row) {
      if (raw_.offsets[row + 1] > raw_.offsets[row]) {
        add_sparse_cells(row, out);
        add_dense_cells(row, out);
      }
      out.offsets.push_back(out.values.size());
    }
    return out;
  }

 private:
  bool is_dense(const ColumnSummary& column) const {
    const bool most_nodes_have_it = 2 * (column.filled + column.empty) > nodes_;
    const bool is_category = column.is_binary && column.empty == 0;
    return most_nodes_have_it && !is_category && !column.is_word;
  }

  void add_sparse_cells(std::size_t row, SparseRows& out) const {
    const std::size_t first = out.values.size();
    for (std::uint64_t i = raw_.offsets[row]; i < raw_.offsets[row + 1]; ++i) {
      const ColumnSummary& column = columns_[raw_.columns[i]];
      if (is_dense(column) || std::isnan(raw_.values[i])) continue;
      // A count has its unit already, and any other number is measured against its column's usual size.
      const double unit = column.is_whole ? 1 : std::sqrt(column.squares / column.filled);
      const double size = std::abs(raw_.values[i]) / unit;
      // A word that nearly all have, such as "the", counts for nearly nothing.
      const double rarity =
          column.is_word ? std::log((nodes_ + 1) / column.filled) : 1 + std::log(nodes_ / column.filled);
      out.columns.push_back(raw_.columns[i]);
      out.values.push_back(static_cast<float>(std::copysign(std::log1p(size) * rarity, raw_.values[i])));
    }
    const Rows added{out.values.data() + first, 1, out.values.size() - first};
    kernels::set_lengths(added, static_cast<float>(sparse_length_));
  }

  void add_dense_cells(std::size_t row, SparseRows& out) const {
    constexpr double kMostDeviations = 5;        // One outlier must not take a direction for itself.
    constexpr double kRoundingVariance = 1e-12;  // Of the squared mean. A column that varies less is constant.
    std::uint64_t i = raw_.offsets[row];
    for (const std::uint32_t dense : dense_) {
      while (i < raw_.offsets[row + 1] && raw_.columns[i] < dense) ++i;
      const bool is_listed = i < raw_.offsets[row + 1] && raw_.columns[i] == dense;
      const double value = is_listed ? raw_.values[i] : 0;
      const ColumnSummary& column = columns_[dense];
      const double mean = column.sum / (nodes_ - column.empty);
      const double variance = column.squares / (nodes_ - column.empty) - mean * mean;
      const bool varies = variance > kRoundingVariance * mean * mean;
      if (std::isnan(value) || !varies) continue;
      const double deviations = (value - mean) / std::sqrt(variance);
      out.columns.push_back(dense);
      out.values.push_back(static_cast<float>(std::clamp(deviations, -kMostDeviations, kMostDeviations)));
    }
  }

  const SparseRows& raw_;
  std::vector<ColumnSummary> columns_;
  std::vector<std::uint32_t> dense_;
  double nodes_ = 0;          // That have features.
  double sparse_length_ = 0;  // That of a row with the usual number of sparse cells, each of size 1.
};

SparseRows columns_between(const SparseRows& matrix, std::uint32_t begin, std::uint32_t end) {
  SparseRows part;
  part.width = end - begin;
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::uint64_t i = matrix.offsets[row]; i < matrix.offsets[row + 1]; ++i) {
      if (matrix.columns[i] < begin || matrix.columns[i] >= end) continue;
      part.columns.push_back(matrix.columns[i] - begin);
      part.values.push_back(matrix.values[i]);
    }
    part.offsets.push_back(part.values.size());
  }
  return part;
}

}  // namespace

SparseRows scale_features(const Features& features) {
  const SparseRows& raw = features.matrix;
  if (features.source_of.empty()) return FeatureScaling(raw).scaled();
  const auto file_of = [&](std::uint32_t column) { return features.columns[features.source_of[column]].file; };
  SparseRows all{std::vector<std::uint64_t>(raw.rows() + 1), {}, {}};
  for (std::uint32_t begin = 0, end = 0; begin < raw.width; begin = end) {
    std::vector<std::uint32_t> words;
    for (; end < raw.width && file_of(end) == file_of(begin); ++end) {
      if (features.type_of(end) == ColumnType::kWords) words.push_back(end - begin);
    }
    if (end - begin == raw.width) return FeatureScaling(raw, words).scaled();
    SparseRows part = FeatureScaling(columns_between(raw, begin, end), words).scaled();
    kernels::set_lengths({part.values.data(), 1, part.values.size()}, std::sqrt(static_cast<float>(raw.rows())));
    all = side_by_side(all, part);
  }
  return all;
}

}  // namespace rwne
