#include "rwne/input/table/id_column.h"

#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {

IdColumn::IdColumn(const Table& table, std::size_t column) {
  constexpr std::size_t kLeastUnnamedCodes = 5;  // Fewer may all have a digit by chance, unless a header names them.
  const Cells cells(table.sample(), column);
  const auto is_other_than_whole = [](std::string_view cell) {
    const bool is_integer = cell.find_first_not_of("-0123456789") == std::string_view::npos;
    return !is_integer && !whole_number_in_float(cell) && !marks_missing_value(cell);
  };
  const auto is_word = [](std::string_view cell) {
    return std::none_of(cell.begin(), cell.end(), is_digit) && !marks_missing_value(cell);
  };
  holds_whole_numbers_ = !cells.any(is_other_than_whole);
  const bool has_code = !cells.all(marks_missing_value);
  holds_codes_ = !cells.any(is_word) && ((has_code && !table.header().empty()) || cells.size() >= kLeastUnnamedCodes);
}

bool IdColumn::is_missing(std::string_view cell) const {
  return cell.empty() || (holds_codes_ && !is_digit(cell.back()) && marks_missing_value(cell));
}

bool IdColumn::may_be_float(std::string_view cell) const {
  return holds_whole_numbers_ && std::find(cell.begin(), cell.end(), '.') != cell.end();
}

std::string_view IdColumn::id_in(std::string_view cell) {
  if (is_missing(cell)) return {};
  std::optional<std::string> whole = may_be_float(cell) ? whole_number_in_float(cell) : std::nullopt;
  if (!whole) return cell;
  met_float_ = true;
  respelled_ = std::move(*whole);
  return respelled_;
}

}  // namespace rwne
