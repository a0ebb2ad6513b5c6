#pragma once

// What each column of a table is for, as its name and its first cells show. A *candidate* is a column that could be an
// end of the edges, because nothing shows it to be something else.

#include <string>
#include <vector>

#include "rwne/input/guess/question.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/table.h"

namespace rwne {

enum class Role { kCandidate, kEmpty, kRowNumber, kTime, kMeasure, kKindOfRow, kTwoValues, kAttributes, kSecondName };

struct Column {
  std::size_t index;
  std::string name;  // Empty without a header.
  Cells cells;
  Role role = Role::kCandidate;

  /// Whether its name says that it holds nodes, as "customer" and "plant_id" do.
  bool is_named() const;
  /// Whether it and `other` hold text from one set of names. Numbers say nothing: user 1 is not film 1.
  bool has_names_of(const Column& other) const;
};

using Columns = std::vector<Column>;

/// The table's first kSearchedColumns columns.
Columns columns_with_roles(const Table& table);
/// Whether its name, and for events its cells too, leave no doubt of that.
bool surely_holds_relations(const Column& column);
Columns candidates_of(const Table& table);

/// Whether `column` only says more about `other`, as a category does of a product: where that comes again, so does it.
bool describes(const Table& table, const Column& column, const Column& other);

/// Throws an OpenQuestion that shows each column with a few of its values.
[[noreturn]] void ask_about_columns(const Table& table, std::string_view message,
                                    std::vector<OpenQuestion::Setting> likeliest);
/// The value that chooses `column` in a setting: its name if that is enough, or else its number.
std::string setting_for(const Table& table, std::size_t column);

}  // namespace rwne
