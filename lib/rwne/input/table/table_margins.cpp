// The part of Table that finds which columns are the table's, and which only stand beside it.

#include "rwne/input/table/cells.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {

// A table that starts at B2 has an empty column before it, but for its titles.
void Table::find_margin(std::span<const std::string_view> lines, bool with_marked_rows) {
  // In a matrix as text, an empty cell is a zero.
  if (!is_sheet() && (!options_.names_columns || cell_format())) return;
  const auto is_filled = [](const std::string& cell) { return !cell.empty(); };
  std::size_t margin = SIZE_MAX;
  for (const Row& row : sample_) {
    if (filled_cells(row) == 1 && (margin == SIZE_MAX || is_sheet())) continue;
    auto first = std::find_if(row.begin(), row.end(), is_filled);
    // A note on a sheet stands apart from the table that began above it.
    const auto last_of_margin = row.begin() + static_cast<std::ptrdiff_t>(std::min(margin, row.size()) - 1);
    if (is_sheet() && margin > 1 && margin < row.size() && last_of_margin->empty()) first = last_of_margin + 1;
    margin = std::min(margin, static_cast<std::size_t>(first - row.begin()));
  }
  if (margin == 0 || margin == SIZE_MAX) return;
  splitter_.set_margin(margin);
  sample_.clear();
  places_.clear();
  read_sample(lines, with_marked_rows);
}

// On a sheet, notes and sums stand to the right of the table: past an empty column, or past its header.
void Table::find_right_edge() {
  for (std::size_t edge = 2; edge < std::min(std::max(header_.size(), widest_row(sample_)), kSearchedColumns); ++edge) {
    const auto fills_edge = [&](const Row& row) { return edge < row.size() && !row[edge].empty(); };
    const bool is_past_header = !header_.empty() && edge >= header_.size();
    if (!is_past_header && (fills_edge(header_) || std::ranges::any_of(sample_, fills_edge))) continue;
    const auto longer = std::ranges::count_if(sample_, [&](const Row& row) { return row.size() > edge; });
    if (longer > 1 && 2 * longer > std::ssize(sample_)) continue;
    splitter_.set_right_edge(edge);
    for (Row* row : {&header_, &typed_header_}) row->resize(std::min(row->size(), edge));
    header_width_ = header_.size();
    for (std::size_t row = sample_.size(); row-- > 0;) {
      Row& cells = sample_[row];
      while (!cells.empty() && (cells.size() > edge || cells.back().empty())) cells.pop_back();
      if (cells.empty()) drop_row(row);
    }
    skipped_.push_back(fmt::format("cells to the right of column {} are no part of the table", number_of(edge - 1)));
    return;
  }
  if (!header_.empty() && widest_row(sample_) <= header_.size()) splitter_.set_right_edge(header_.size());
}

}  // namespace rwne
