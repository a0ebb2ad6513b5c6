#pragma once

#include <algorithm>
#include <set>
#include <span>
#include <string_view>
#include <vector>

#include "rwne/input/table/find_separator.h"

namespace rwne {

inline constexpr std::size_t kMostGrades = 10;  // Ratings have no more different values than this, and ids do.

/// The non-empty cells of one column of a sample, with the questions that rules ask of them.
class Cells {
 public:
  Cells(std::span<const Row> rows, std::size_t column);

  bool empty() const { return cells_.empty(); }
  std::size_t size() const { return cells_.size(); }
  const std::set<std::string_view>& distinct() const { return distinct_; }
  template <typename Test>
  bool all(const Test& test) const {
    return !empty() && std::all_of(cells_.begin(), cells_.end(), test);
  }
  template <typename Test>
  bool any(const Test& test) const {
    return std::any_of(cells_.begin(), cells_.end(), test);
  }
  template <typename Test>
  bool most(const Test& test) const {
    return !empty() && 2 * std::count_if(cells_.begin(), cells_.end(), test) >= std::ssize(cells_);
  }

  bool numeric() const;
  bool whole_numbers() const;
  /// Unix times, compact dates or years.
  bool times() const;
  /// Unix times, or dates and times of day as text. A year is none, as it may be an id.
  bool moments() const;
  bool unique() const { return distinct_.size() == cells_.size(); }
  /// Whether each is one more than the one before.
  bool count_rows() const;
  /// The same, but each may have one prefix, as r1 and r2 do.
  bool number_rows() const;
  /// Whether they are so many that a pattern among them is no chance.
  bool has_enough() const { return size() >= 8; }
  /// Whether they have more values than grades or classes do.
  bool is_varied() const { return distinct_.size() > kMostGrades; }
  /// Whether equal cells stand together, as in the column that a table is sorted by.
  bool are_grouped() const;
  bool alternates_two_values() const { return has_enough() && distinct_.size() == 2 && !are_grouped(); }
  /// Whether they are whole numbers that stand for things, as postcodes do, and are no amounts.
  bool look_like_codes() const;
  /// The number that this share of the others are under. The cells must be whole numbers.
  double quantile(double share) const;
  /// How many distinct cells `other` has too.
  std::size_t shared_with(const Cells& other) const;
  bool shares_with(const Cells& other) const { return shared_with(other) > 0; }

 private:
  std::vector<std::string_view> cells_;
  std::set<std::string_view> distinct_;
};

std::size_t filled_cells(const Row& row);
std::size_t widest_row(std::span<const Row> rows);
/// Whether there are rows, and all have one width.
bool is_even(std::span<const Row> rows);

}  // namespace rwne
