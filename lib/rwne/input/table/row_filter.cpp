#include "rwne/input/table/row_filter.h"

namespace rwne {

RowFilter::RowFilter(const Table& table, const Config::Graph& options) : table_(table) {
  for (const std::string& text : options.where) {
    Condition condition(text, table.decimal(options.decimal), options.order_of_dates());
    const std::size_t column = table.find_column("graph.where", condition.column());
    for (const Row& row : table.sample()) {
      if (column < row.size()) condition.learn(row[column]);
    }
    tests_.push_back({std::move(condition), column});
  }
}

bool RowFilter::looks_at(std::size_t column) const {
  return std::any_of(tests_.begin(), tests_.end(), [&](const Test& test) { return test.column == column; });
}

bool RowFilter::keeps_row() {
  return std::all_of(tests_.begin(), tests_.end(),
                     [&](Test& test) { return test.condition.holds_for(table_.value(test.column)); });
}

}  // namespace rwne
