#include "rwne/input/formats/sheet_cells.h"

#include <charconv>
#include <cmath>

#include "rwne/input/formats/xml.h"
#include "rwne/input/table/dates.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The numbers are those of ECMA-376. 46 shows a duration, which is a measure.
bool is_built_in_date_format(unsigned format) {
  return (format >= 14 && format <= 22) || (format >= 27 && format <= 36) || format == 45 || format == 47 ||
         (format >= 50 && format <= 58);
}

// Whether a format such as `dd/mm/yyyy` has a letter for a part of a date, outside its literal text and its colours.
bool shows_date(std::string_view format) {
  const std::string code = lowercase(format);
  if (has(code, "[h") || has(code, "[mm]") || has(code, "[ss]")) return false;  // A duration.
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (has("ymdhs", {&code[at], 1})) return true;
    if (has("\\_*", {&code[at], 1})) {
      ++at;
    } else if (code[at] == '"' || code[at] == '[') {
      at = std::min(code.find(code[at] == '[' ? ']' : '"', at + 1), code.size());
    }
  }
  return false;
}

// A control character is stored as _x000D_.
std::string without_escapes(std::string_view text) {
  constexpr std::size_t kLength = 7;
  std::string plain;
  while (!text.empty()) {
    std::uint32_t code_point = 0;
    const bool is_escape = text.size() >= kLength && text.starts_with("_x") && text[kLength - 1] == '_' &&
                           std::from_chars(text.data() + 2, text.data() + 6, code_point, 16).ptr == text.data() + 6 &&
                           code_point < 0x80;
    plain += is_escape ? static_cast<char>(code_point) : text[0];
    text.remove_prefix(is_escape ? kLength : 1);
  }
  return plain;
}

pugi::xml_node child_called(pugi::xml_node element, std::string_view name) {
  return element.find_child([&](pugi::xml_node child) { return local_name(child) == name; });
}

// Formatting may cut a string into runs. Its phonetic reading is left out.
std::string string_in(pugi::xml_node string) {
  std::string text;
  for (const pugi::xml_node part : string.children()) {
    if (local_name(part) == "t") text += part.text().get();
    if (local_name(part) == "r") text += child_called(part, "t").text().get();
  }
  return has(text, "_x") ? without_escapes(text) : text;
}

}  // namespace

void SheetCells::learn(pugi::xml_node element) {
  const std::string_view name = local_name(element);
  const unsigned format = element.attribute("numFmtId").as_uint();
  if (name == "si") strings_.push_back(string_in(element));
  if (name == "workbookPr") counts_from_1904_ |= element.attribute("date1904").as_bool();
  if (name == "calcPr") awaits_calculation_ = element.attribute("fullCalcOnLoad").as_bool();
  if (name == "numFmt" && local_name(element.parent()) == "numFmts")
    format_shows_date_[format] = shows_date(element.attribute("formatCode").value());
  if (name == "xf" && local_name(element.parent()) == "cellXfs") {
    const bool is_own = format_shows_date_.contains(format);
    style_shows_date_.push_back(is_own ? format_shows_date_[format] : is_built_in_date_format(format));
  }
}

std::string SheetCells::number_in(pugi::xml_node cell, const std::string& stored) const {
  // Excel counts days from the end of 1899, and counts a 29 February 1900 that never was.
  constexpr double kDaysBefore1970 = 25'569;
  constexpr double kDaysBefore1904 = 1462;
  constexpr double kFirstOfMarch1900 = 61;
  const std::optional<double> number = parse_number(stored);
  if (!number) return stored;
  // A spreadsheet keeps 15 digits, and puts zeros for the others.
  const bool is_exact =
      parse_count(stored) && (stored.size() <= 16 || stored.find_first_not_of('0', 15) != std::string::npos);
  const unsigned style = cell.attribute("s").as_uint();
  if (style >= style_shows_date_.size() || !style_shows_date_[style] || !(*number >= 0))
    return is_exact ? stored : number_text(*number);
  if (*number < 1) return time_of_day_text(std::round(*number * kSecondsInDay));
  double days = *number + (counts_from_1904_ ? kDaysBefore1904 : 0);
  if (days < kFirstOfMarch1900) days += 1;
  return date_text(std::round((days - kDaysBefore1970) * kSecondsInDay)).value_or(stored);
}

std::string SheetCells::text_of(pugi::xml_node cell) const {
  if (const pugi::xml_node string = child_called(cell, "is")) return string_in(string);
  const pugi::xml_node value = child_called(cell, "v");
  const std::string_view type = cell.attribute("t").as_string("n");
  std::string stored = value.text().get();
  if (type == "s" && !value.empty()) {
    const std::uint64_t index = parse_count(stored).value_or(UINT64_MAX);
    if (index >= strings_.size())
      throw ContentError("a cell refers to a text that is missing; save the workbook again");
    return strings_[index];
  }
  // A program that computes no formulas stores nothing for them, or a 0 and a request to compute them all.
  const bool has_no_value =
      value.empty() || (stored.empty() && type != "str") || (awaits_calculation_ && stored == "0");
  if (has_no_value && !child_called(cell, "f").empty()) return std::string(kUncomputedCell);
  if (type == "e") return "";
  return type == "n" ? number_in(cell, stored) : stored;
}

}  // namespace rwne
