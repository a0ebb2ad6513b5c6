#pragma once

// How a column of features is read: as the settings say, or else as its name and its first cells show.

#include <optional>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/nodes/features.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/date_orders.h"
#include "rwne/input/table/rule.h"

namespace rwne {

/// The columns that features.drop, .text, .categories and .numbers name. One serves all files.
class ColumnChoices {
 public:
  explicit ColumnChoices(const Config::Features& options);

  /// `number` counts from 1. Throws InputError if two keys name the column.
  std::optional<Decision<ColumnType>> type_of(const std::string& name, std::size_t number);
  /// For columns that can only hold numbers.
  bool drops(std::string_view name);
  /// Throws InputError, with the nearest name, if a column was named that no file had.
  void require_all_found() const;

 private:
  struct Choice {
    std::string key, column;
    ColumnType type;
    bool is_found = false;
  };
  std::vector<Choice> choices_;
  std::vector<std::string> seen_;
};

struct SampledColumn {
  std::string name;  // Empty without a header.
  Cells cells;
  bool is_row_index = false;
  bool describes_people = false;
};

Decision<ColumnType> find_column_type(const SampledColumn& column);

/// What stands between the categories of one cell.
char category_separator(const Cells& cells);

/// "4.50" for "$4.50", and "12" for "12 %".
std::string_view without_unit(std::string_view cell);

/// What `cells` show of the order of their dates. Nothing if they are no dates, or numbers.
std::optional<DateOrders> orders_of_dates_in(const Cells& cells, DateOrder given = DateOrder::kAuto);

}  // namespace rwne
