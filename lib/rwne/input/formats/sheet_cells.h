#pragma once

#include <map>
#include <pugixml.hpp>
#include <string>
#include <vector>

namespace rwne {

/// Turns the cells of a workbook's sheets into text. It learns first what the sheets share.
class SheetCells {
 public:
  /// Takes any element of the workbook's own part, of its styles or of its shared strings.
  void learn(pugi::xml_node element);
  /// A date reads as 2024-03-01, an error as empty, and a formula without a stored value as kUncomputedCell.
  std::string text_of(pugi::xml_node cell) const;

 private:
  std::string number_in(pugi::xml_node cell, const std::string& stored) const;

  std::vector<std::string> strings_;
  std::map<unsigned, bool> format_shows_date_;  // Of those that the workbook defines.
  std::vector<bool> style_shows_date_;
  bool counts_from_1904_ = false;
  bool awaits_calculation_ = false;
};

}  // namespace rwne
