#include "rwne/finish/own_numbers.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rwne {
namespace {

constexpr double kWidestAngle = 1.5 * std::numbers::pi;  // Between the least and the most. A full turn would join them.
constexpr double kMostOwnShare = 0.8;                    // Of a row's squared length, where it has only numbers.
constexpr double kNumbersInText = 4;                     // A column of text counts as much as so many numbers.

// The known values of each of `own`, sorted.
std::vector<std::vector<float>> sorted_values(const SparseRows& matrix, const std::vector<std::uint32_t>& own) {
  std::vector<std::vector<float>> values(own.size());
  for (std::size_t i = 0; i < matrix.values.size(); ++i) {
    const auto at = std::lower_bound(own.begin(), own.end(), matrix.columns[i]);
    if (at != own.end() && *at == matrix.columns[i] && !std::isnan(matrix.values[i]))
      values[at - own.begin()].push_back(matrix.values[i]);
  }
  for (std::vector<float>& column : values) std::sort(column.begin(), column.end());
  return values;
}

// From 0 to 1. Equal values share the middle of their ranks.
double rank_of(float value, const std::vector<float>& sorted) {
  const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), value);
  return static_cast<double>((first - sorted.begin()) + (last - sorted.begin())) /
         static_cast<double>(2 * sorted.size());
}

// How many own numbers a node has, and what all its other columns count beside them.
std::pair<double, double> weigh_row(const Features& features, std::size_t node) {
  const SparseRows& matrix = features.matrix;
  std::vector<std::uint32_t> sources;
  for (std::uint64_t i = matrix.offsets[node]; i < matrix.offsets[node + 1]; ++i)
    sources.push_back(features.source_of[matrix.columns[i]]);
  std::sort(sources.begin(), sources.end());
  sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
  double numbers = 0;
  double others = 0;
  for (const std::uint32_t source : sources) {
    const ColumnType type = features.columns[source].type;
    (type == ColumnType::kOwnNumbers ? numbers : others) += type == ColumnType::kWords ? kNumbersInText : 1;
  }
  return {numbers, others};
}

}  // namespace

std::size_t own_number_columns(const Features& features, std::size_t dim) {
  const std::size_t numbers = features.own_numbers().size();
  const std::size_t least_smoothed =
      std::clamp<std::size_t>(dim / 4, 1, std::max<std::size_t>(features.matrix.width, 1));
  for (const std::size_t each : {2, 1}) {
    if (each * numbers + least_smoothed <= dim) return each * numbers;
  }
  return 0;
}

Matrix with_own_numbers(ConstRows smoothed, const Features& features, std::size_t columns) {
  const SparseRows& matrix = features.matrix;
  const std::vector<std::uint32_t> own = features.own_numbers();
  const std::vector<std::vector<float>> sorted = sorted_values(matrix, own);
  const std::size_t each = columns / own.size();
  Matrix rows(smoothed.rows, smoothed.columns + columns);
  for (std::size_t node = 0; node < rows.rows(); ++node) {
    const auto [numbers, others] = weigh_row(features, node);
    const double share = numbers == 0 ? 0 : kMostOwnShare * numbers / (numbers + others);
    for (std::size_t column = 0; column < smoothed.columns; ++column)
      rows[node][column] = smoothed[node][column] * static_cast<float>(std::sqrt(1 - share));
    for (std::uint64_t i = matrix.offsets[node]; i < matrix.offsets[node + 1]; ++i) {
      if (features.type_of(matrix.columns[i]) != ColumnType::kOwnNumbers || std::isnan(matrix.values[i])) continue;
      const auto number =
          static_cast<std::size_t>(std::lower_bound(own.begin(), own.end(), matrix.columns[i]) - own.begin());
      const double from_middle = rank_of(matrix.values[i], sorted[number]) - 0.5;
      const double length = std::sqrt(share / numbers);
      float* place = rows[node] + smoothed.columns + each * number;
      if (each == 1) {
        place[0] = static_cast<float>(length * from_middle * 2 * std::numbers::sqrt3);  // Its mean square is then 1.
      } else {
        place[0] = static_cast<float>(length * std::sin(from_middle * kWidestAngle));
        place[1] = static_cast<float>(length * std::cos(from_middle * kWidestAngle));
      }
    }
  }
  return rows;
}

}  // namespace rwne
