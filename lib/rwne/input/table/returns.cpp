#include "rwne/input/table/returns.h"

#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/question.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

// As -2, -$4.50, $-4.50, and as accountants write it: (4.50) and 2-. A zero has no sign.
bool is_negative_amount(std::string_view cell) {
  if (cell.empty() || (is_digit(cell[0]) && is_digit(cell.back()))) return false;
  const std::string_view front = cell.substr(0, cell.find_first_of("0123456789"));
  const bool has_sign =
      has(front, "-") || has(front, "\u2212") || (has(front, "(") && cell.ends_with(')')) || cell.ends_with('-');
  return has_sign && cell.find_first_of("123456789") != std::string_view::npos;
}

}  // namespace

Returns::Returns(const Table& table, std::optional<bool> skips, std::array<std::size_t, 2> ends)
    : table_(table), is_guessed_(!skips) {
  for (std::size_t column = 0; skips != false && column < table.header().size(); ++column) {
    if (!contains(ends, column) && is_purchase_amount_name(table.header()[column])) columns_.push_back(column);
  }
}

bool Returns::skips_row() {
  const auto column =
      std::ranges::find_if(columns_, [&](std::size_t at) { return is_negative_amount(table_.field(at)); });
  if (column == columns_.end()) return false;
  if (count_++ == 0) first_column_ = *column;
  return true;
}

void Returns::finish(std::uint64_t rows, Reading& reading) const {
  if (!columns_.empty() && is_guessed_) reading.settings["graph.skip_returns"] = true;
  if (count_ == 0) return;
  const std::string column = table_.describe_column(first_column_);
  if (is_guessed_ && 2 * count_ > rows) {
    throw OpenQuestion(
        table_.name(),
        fmt::format("most rows are negative in column {}; set graph.skip_returns=false if they are links, "
                    "or graph.skip_returns=true if they are returns",
                    column),
        {{"graph.skip_returns", "false"}});
  }
  reading.note("returns skipped, which are negative in column {}: {} (graph.skip_returns)", column, count_);
}

}  // namespace rwne
