#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rwne {

/// Whether `text` is a number under either decimal mark.
bool looks_numeric(std::string_view text);
/// Whether it is a number with a decimal mark, and no id that was saved as a float.
bool looks_like_fraction(std::string_view text);
/// Whether `text` is a whole number of the size of a Unix time, a compact date or a year.
bool looks_like_time(std::string_view text);

/// Whether `text` starts as 2024-03-01, 1.3.2024, 3/1/24 or 12:30 does.
bool looks_like_date(std::string_view text);
/// "7" for an id that was saved as a float, such as 7.0 or 7.000000e+00. Nothing for other text.
std::optional<std::string> whole_number_in_float(std::string_view text);
/// Throws ContentError for an id such as 1.23457E+11, or for a double too large to hold each digit.
void require_all_digits(std::string_view id);

/// A number of a binary format as a cell. A whole one that is exact has no point and no exponent, and NaN is empty.
std::string number_text(double value);
/// The same in the fewest digits that give this float: 0.1, not 0.10000000149.
std::string float_text(float value);
/// Whether `text` is empty, or says so as R, pandas and databases do: NA, NaN, NULL.
bool marks_missing_value(std::string_view text);
/// Those of these marks that are no word, and so no name: \N, #N/A, #REF!.
bool marks_error(std::string_view text);

/// The value of `key` in a Python or JSON dict such as {'weight': 2.0}, or "".
std::string_view dict_value(std::string_view dict, const std::string& key);

/// Reads the weights of one file, which share a decimal mark: 1.5 and 1,234.5, or 1,5 and 1.234,5.
class WeightParser {
 public:
  /// `decimal` is graph.decimal.
  explicit WeightParser(const std::string& decimal = ".") : decimal_(decimal == "auto" ? '\0' : decimal[0]) {}

  /// Settles the decimal mark, if it is open and `text` allows only one.
  void learn(std::string_view text);
  /// Throws ContentError if `text` is no number, or could be two.
  double parse(std::string_view text);
  bool uses_decimal_point() const { return decimal_ == '.'; }
  bool uses_decimal_comma() const { return decimal_ == ','; }

 private:
  char decimal_;
  std::string read_as_point_;  // A value such as 1.234 that was read before the mark was settled.
};

}  // namespace rwne
