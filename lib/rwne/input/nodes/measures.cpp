#include "rwne/input/nodes/measures.h"

#include <cmath>

#include "rwne/input/guess/column_words.h"
#include "rwne/input/nodes/column_types.h"
#include "rwne/input/table/cells.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

bool is_amount(std::string_view cell) { return looks_numeric(without_unit(cell)); }

}  // namespace

bool are_measure(const Labels& labels) {
  constexpr std::size_t kFewValues = 10;  // So few values, such as stars, do as classes.
  constexpr double kWidestCodes = 3;      // The numbers of classes leave few gaps.
  const std::size_t classes = labels.classes.size();
  std::vector<double> whole;
  for (std::size_t label = 0; label < classes; ++label) {
    if (!is_amount(labels.classes[label])) return false;
    const std::optional<double> number = parse_number(labels.classes[label]);
    if (number && *number == std::floor(*number)) whole.push_back(*number);
  }
  if (labels.has_given_layout || is_code_name(labels.label_column)) return false;
  const bool mostly_differ = classes > 2 && 2 * classes > labels.members.size();
  if (is_measure_name(labels.label_column) || whole.size() < classes) return classes > kFewValues || mostly_differ;
  return classes > kFewValues && mostly_differ &&
         std::ranges::max(whole) - std::ranges::min(whole) > kWidestCodes * static_cast<double>(classes);
}

std::size_t find_measure_column(const Table& table, std::size_t node) {
  const Row& header = table.header();
  const std::size_t width = std::max(widest_row(table.sample()), header.size());
  if (width <= 2) return node == 0 ? 1 : 0;
  std::vector<std::size_t> columns;
  std::vector<std::string> names;
  for (std::size_t column = 0; column < width; ++column) {
    const std::string name = column < header.size() ? header[column] : std::to_string(table.number_of(column));
    const Cells cells(table.sample(), column);
    if (column == node || is_code_name(name) || is_index_name(name) || !cells.any(is_amount)) continue;
    columns.push_back(column);
    names.push_back(name);
  }
  if (columns.size() == 1) return columns[0];
  if (columns.empty()) throw ContentError("no column holds a measure; choose one with labels.label");
  throw ContentError("the values may be in the column {}; choose one with labels.label", quoted_in_words(names, "or"));
}

MeasureParser::MeasureParser(const Table& table, std::size_t column, const std::string& decimal)
    : numbers_(table.decimal(decimal)) {
  for (const Row& row : table.sample()) {
    if (column < row.size()) numbers_.learn(without_unit(row[column]));
  }
}

std::optional<double> MeasureParser::parse(std::string_view cell) {
  if (marks_missing_value(cell)) return std::nullopt;
  const std::string_view number = without_unit(cell);
  const double value = looks_numeric(number) ? numbers_.parse(number) : NAN;
  if (!std::isfinite(value))
    throw ContentError("{} is not a number; correct it, choose another column with labels.label, or use `classify`",
                       quote(cell));
  const std::string_view unit =
      trim(cell.starts_with(number) ? cell.substr(number.size()) : cell.substr(0, cell.find(number)));
  if (unit_.empty()) unit_ = unit;
  if (!unit.empty() && unit != unit_) throw ContentError("{} follows values in {}; use one unit", quote(cell), unit_);
  return value;
}

}  // namespace rwne
