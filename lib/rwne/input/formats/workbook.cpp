#include "rwne/input/formats/workbook.h"

#include <fmt/ranges.h>

#include <map>

#include "rwne/input/formats/sheet_cells.h"
#include "rwne/input/formats/xml.h"
#include "rwne/input/guess/question.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

constexpr std::size_t kSheetRows = 1 << 20;
constexpr std::size_t kSheetColumns = 1 << 14;

struct Sheet {
  std::string name, part;
  bool is_hidden = false;
  bool has_cells = true;  // A chart has none.
};

// 0 for "A1", and 27 for "AB1".
std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(reference.size(), 3) && reference[i] >= 'A'; ++i)
    column = column * 26 + static_cast<std::size_t>(reference[i] - 'A' + 1);
  return std::clamp<std::size_t>(column, 1, kSheetColumns) - 1;
}

// 7 for "A7".
std::size_t row_of(std::string_view reference) {
  return parse_count(reference.substr(std::min(reference.size(), reference.find_first_of("0123456789")))).value_or(0);
}

// A cell that is merged with those below it holds for all their rows, but is stored only in the first.
class MergedCells {
 public:
  void add_ranges_of(pugi::xml_node worksheet) {
    for (const pugi::xml_node list : worksheet.children()) {
      if (local_name(list) != "mergeCells") continue;
      for (const pugi::xml_node range : list.children()) {
        const std::vector<std::string_view> corners = split(range.attribute("ref").value(), ':');
        if (corners.size() == 2 && column_of(corners[0]) == column_of(corners[1]))
          last_rows_[{row_of(corners[0]), column_of(corners[0])}] = row_of(corners[1]);
      }
    }
  }

  void fill(Row& cells, std::size_t row) {
    std::erase_if(open_, [&](const auto& open) { return open.second.last_row < row; });
    for (const auto& [column, merged] : open_) {
      cells.resize(std::max(cells.size(), column + 1));
      cells[column] = merged.text;
    }
    // Those of the header only make room for a second row of names.
    const bool is_below_header = has_met_header_;
    has_met_header_ |= std::ssize(cells) - std::count(cells.begin(), cells.end(), "") > 1;
    for (std::size_t column = 0; is_below_header && !last_rows_.empty() && column < cells.size(); ++column) {
      const auto range = last_rows_.find({row, column});
      if (range != last_rows_.end()) open_[column] = {cells[column], range->second};
    }
  }

 private:
  struct Merged {
    std::string text;
    std::size_t last_row;
  };
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> last_rows_;  // By the row and column of the first cell.
  std::map<std::size_t, Merged> open_;                                    // By column.
  bool has_met_header_ = false;
};

class Workbook {
 public:
  explicit Workbook(const ByteSource& bytes) : bytes_(bytes) {
    std::map<std::string, Sheet> parts;
    visit_part("xl/_rels/workbook.xml.rels", "Relationships", [&](pugi::xml_node element) {
      const std::string target = element.attribute("Target").value();
      const bool is_chart = has(element.attribute("Type").value(), "chartsheet");
      parts[element.attribute("Id").value()] = {"", target.starts_with('/') ? target.substr(1) : "xl/" + target, false,
                                                !is_chart};
    });
    visit_part("xl/workbook.xml", "workbook", [&](pugi::xml_node element) {
      cells_.learn(element);
      if (local_name(element) != "sheet") return;
      const auto is_id = [](pugi::xml_attribute attribute) {
        return std::string_view(attribute.name()).ends_with(":id");
      };
      Sheet sheet = parts[element.find_attribute(is_id).value()];
      sheet.name = element.attribute("name").as_string("1");
      sheet.is_hidden = has(lowercase(element.attribute("state").value()), "hidden");
      sheets_.push_back(std::move(sheet));
      if (sheets_.size() > limits::kSheets)
        throw ContentError("more sheets than the limit of {}; save the one that you mean", limits::kSheets);
    });
    for (const auto& [part, root] : {std::pair("xl/sharedStrings.xml", "sst"), {"xl/styles.xml", "styleSheet"}}) {
      if (contains(bytes.bundle()->members(), part))
        visit_part(part, root, [&](pugi::xml_node element) { cells_.learn(element); });
    }
  }

  const std::vector<Sheet>& sheets() const { return sheets_; }

  std::string text_of(const Sheet& sheet) {
    std::string text = "\xEF\xBB\xBF";  // So that no cell passes for the start of another format.
    std::size_t lines = 0;
    MergedCells merged;
    visit_part(sheet.part, "worksheet", [&](pugi::xml_node element) {
      if (element.parent() == element.root()) merged.add_ranges_of(element);
      if (local_name(element) != "row") return;
      const std::size_t number =
          std::clamp<std::size_t>(element.attribute("r").as_uint(), lines + 1, kSheetRows + lines);
      Row row = cells_of(element, text.size());
      merged.fill(row, number);
      text.append(std::min(number, kSheetRows) - std::min(lines + 1, kSheetRows), '\n');
      append_escaped_row(text, row);
      require_room(text.size());
      lines = number;
    });
    return text;
  }

 private:
  static void require_room(std::size_t bytes) {
    if (bytes <= limits::kDocumentBytes) return;
    throw ContentError("the sheet is larger than the limit of {} MiB; save it as CSV", limits::kDocumentBytes >> 20);
  }

  Row cells_of(pugi::xml_node row, std::size_t bytes_so_far) const {
    Row cells;
    std::size_t next_column = 0;
    for (const pugi::xml_node cell : row.children()) {
      const std::size_t column = std::max(column_of(cell.attribute("r").value()), next_column);
      next_column = column + 1;
      std::string text = cells_.text_of(cell);
      if (text.empty()) continue;
      bytes_so_far += text.size();
      require_room(bytes_so_far);
      cells.resize(column);
      cells.push_back(std::move(text));
    }
    return cells;
  }

  void visit_part(const std::string& part, std::string_view root, const std::function<void(pugi::xml_node)>& visit) {
    std::string xml = bytes_.bundle()->read_member(part, limits::kDocumentBytes);
    // Many sheets may name one part, so the limit on expansion counts each time that it is read.
    unpacked_bytes_ += xml.size();
    packed_bytes_ = std::max(packed_bytes_, bytes_.bundle()->packed_bytes_read());
    check_expansion(bytes_.name(), packed_bytes_, unpacked_bytes_);
    TextSource text(ByteSource(bytes_.name() + "/" + part, std::move(xml)));
    visit_xml(text, root, visit, Blanks::kAreText);
  }

  const ByteSource& bytes_;
  SheetCells cells_;
  std::vector<Sheet> sheets_;
  std::uint64_t packed_bytes_ = 0;
  std::uint64_t unpacked_bytes_ = 0;
};

TextSource sheet_as_table(const std::string& file, const Sheet& sheet, std::string text,
                          std::vector<std::string> warnings = {}) {
  if (has(text, kUncomputedCell)) {
    warnings.emplace_back(
        "some formulas have no stored value, so their columns are not used; if they matter, open the workbook in a "
        "spreadsheet program, and save it again");
  }
  return {ByteSource(file, std::move(text)), {"xlsx", {}, false, ".", sheet.name, std::move(warnings)}};
}

const Sheet& sheet_named(const std::vector<Sheet>& sheets, const std::string& key, const std::string& wanted) {
  std::vector<std::string> names;
  for (const Sheet& sheet : sheets) {
    if (folded(trim(sheet.name)) == folded(trim(wanted))) return sheet;
    names.push_back(quote(sheet.name));
  }
  const std::uint64_t number = parse_count(wanted).value_or(0);
  if (number >= 1 && number <= sheets.size()) return sheets[number - 1];
  throw ContentError("{} names {}, but there is no such sheet; give a number from 1 to {}, or one of {}", key,
                     quote(wanted), sheets.size(), fmt::join(names, ", "));
}

// A visible sheet that is not empty.
struct SheetChoice {
  const Sheet* sheet;
  std::string first_row;
  bool fits = false;
};

SheetChoice look_at(const std::string& file, const Sheet& sheet, const std::string& text, const WantedTable& wanted) {
  constexpr std::size_t kSampleBytes = std::size_t{1} << 20;
  TextSource start = sheet_as_table(file, sheet, text.substr(0, text.find('\n', kSampleBytes)));
  try {
    const Table table(start, wanted.options);
    if (table.sample().empty()) return {&sheet, ""};
    const Row& first = table.header().empty() ? table.sample()[0] : table.header();
    return {&sheet, quote(fmt::format("{}", fmt::join(first, ", "))), wanted.fits(table)};
  } catch (const InputError&) {
    return {&sheet, "", true};  // Its reader will meet the same fault, if it is chosen.
  }
}

TextSource open_fitting_sheet(const std::string& file, Workbook& book, const std::vector<const Sheet*>& visible,
                              const WantedTable& wanted) {
  std::vector<SheetChoice> choices;
  std::size_t fitting = 0;
  const Sheet* chosen = visible[0];
  std::string chosen_text;
  for (const Sheet* sheet : visible) {
    std::string text = book.text_of(*sheet);
    if (text.find_first_not_of("\xEF\xBB\xBF\n") == std::string::npos) continue;
    choices.push_back(look_at(file, *sheet, text, wanted));
    fitting += choices.back().fits ? 1 : 0;
    if (choices.size() > 1 && !(choices.back().fits && fitting == 1)) continue;
    chosen = sheet;
    chosen_text = std::move(text);
  }
  const std::string key = wanted.options.section + ".sheet";
  if (fitting > 1) {
    std::string message = fmt::format("several sheets could be the one to read; choose it with {}", key);
    for (const SheetChoice& choice : choices)
      message += fmt::format("\n  {}: {}", quote(choice.sheet->name), choice.first_row);
    throw OpenQuestion(file, message, {{key, chosen->name}});
  }
  std::vector<std::string> warnings;
  if (fitting == 0 && choices.size() > 1)
    warnings.push_back(
        fmt::format("of {} sheets, only {} is read; {} chooses", choices.size(), quote(chosen->name), key));
  return sheet_as_table(file, *chosen, std::move(chosen_text), std::move(warnings));
}

}  // namespace

bool is_workbook(const ByteSource& bytes) {
  return bytes.bundle() != nullptr && contains(bytes.bundle()->members(), "xl/workbook.xml");
}

TextSource open_sheet(const ByteSource& workbook, const WantedTable& wanted) {
  Workbook book(workbook);
  std::vector<const Sheet*> choices;
  for (const Sheet& sheet : book.sheets()) {
    if (!sheet.is_hidden && sheet.has_cells) choices.push_back(&sheet);
  }
  if (wanted.sheet != "auto") choices = {&sheet_named(book.sheets(), wanted.options.section + ".sheet", wanted.sheet)};
  if (choices.empty() || !choices[0]->has_cells)
    throw ContentError("there is no visible sheet with cells to read; check the workbook");
  if (choices.size() > 1 && wanted.fits) return open_fitting_sheet(workbook.name(), book, choices, wanted);
  return sheet_as_table(workbook.name(), *choices[0], book.text_of(*choices[0]));
}

}  // namespace rwne
