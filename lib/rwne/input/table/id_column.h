#pragma once

#include <string>
#include <string_view>

#include "rwne/input/table/table.h"

namespace rwne {

/// Undoes what tools do to a column of ids once some are missing: pandas writes 17850 as 17850.0, and R writes NA.
class IdColumn {
 public:
  IdColumn(const Table& table, std::size_t column);

  /// Whether `cell` is its own id.
  bool keeps(std::string_view cell) const { return !is_missing(cell) && !may_be_float(cell); }
  bool is_missing(std::string_view cell) const;
  /// The id in `cell`, which lasts until the next call. Empty if it is missing. Throws ContentError if it has lost
  /// digits.
  std::string_view id_in(std::string_view cell);
  bool met_float() const { return met_float_; }

 private:
  bool may_be_float(std::string_view cell) const;

  bool holds_whole_numbers_ = false;
  bool holds_codes_ = false;     // Each id has a digit, so "NA" is none. Among words, it may be Namibia.
  bool holds_one_kind_ = false;  // Such as customers, of whom none is called NULL.
  bool met_float_ = false;
  std::string respelled_;
};

}  // namespace rwne
