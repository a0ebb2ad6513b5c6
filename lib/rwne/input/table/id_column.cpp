#include "rwne/input/table/id_column.h"

#include "rwne/input/guess/column_words.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

bool is_blank_among_codes(std::string_view cell) { return marks_missing_value(cell) || cell == "-" || cell == "?"; }

}  // namespace

IdColumn::IdColumn(const Table& table, std::size_t column) {
  constexpr std::size_t kLeastUnnamedCodes = 5;  // Fewer may all have a digit by chance, unless a header names them.
  const Cells cells(table.sample(), column);
  const auto is_other_than_whole = [](std::string_view cell) {
    const bool is_integer = cell.find_first_not_of("-0123456789") == std::string_view::npos;
    return !is_integer && !whole_number_in_float(cell) && !is_blank_among_codes(cell);
  };
  const auto is_word = [](std::string_view cell) {
    return std::none_of(cell.begin(), cell.end(), is_digit) && !is_blank_among_codes(cell);
  };
  holds_whole_numbers_ = !cells.any(is_other_than_whole);
  const bool has_code = !cells.all(is_blank_among_codes);
  holds_codes_ = !cells.any(is_word) && ((has_code && !table.header().empty()) || cells.size() >= kLeastUnnamedCodes);
  holds_one_kind_ = column < table.header().size() && names_kind_of_node(table.header()[column]) &&
                    !is_one_of(stem_of(table.header()[column]), {"word", "term", "keyword", "tag"});
}

bool IdColumn::is_missing(std::string_view cell) const {
  if (cell.empty() || is_digit(cell.back())) return cell.empty();
  if (holds_codes_) return is_blank_among_codes(cell);
  return marks_error(cell) || (holds_one_kind_ && is_one_of(cell, {"NULL", "N/A", "-", "?"}));
}

bool IdColumn::may_be_float(std::string_view cell) const {
  return holds_whole_numbers_ && std::ranges::any_of(cell, [](char c) { return c == '.' || c == '+' || c == 'E'; });
}

std::string_view IdColumn::id_in(std::string_view cell) {
  if (is_missing(cell)) return {};
  if (!may_be_float(cell)) return cell;
  require_all_digits(cell);
  std::optional<std::string> whole = whole_number_in_float(cell);
  if (!whole) return cell;
  met_float_ = true;
  respelled_ = std::move(*whole);
  return respelled_;
}

}  // namespace rwne
