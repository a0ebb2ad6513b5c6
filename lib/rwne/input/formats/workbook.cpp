#include "rwne/input/formats/workbook.h"

#include "rwne/input/formats/xml.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kSheetRows = 1 << 20;
constexpr std::size_t kSheetColumns = 1 << 14;

void visit_part(const ByteSource& workbook, const std::string& part, std::string_view root,
                const std::function<void(pugi::xml_node)>& visit) {
  TextSource text(
      ByteSource(workbook.name() + "/" + part, workbook.bundle()->read_member(part, limits::kDocumentBytes)));
  visit_xml(text, root, visit);
}

std::string first_sheet_part(const ByteSource& workbook) {
  std::string id;
  visit_part(workbook, "xl/workbook.xml", "workbook", [&](pugi::xml_node element) {
    if (local_name(element) != "sheet" || !id.empty() || has(lowercase(element.attribute("state").value()), "hidden"))
      return;
    for (const pugi::xml_attribute attribute : element.attributes()) {
      if (std::string_view(attribute.name()).ends_with(":id")) id = attribute.value();
    }
  });
  std::string target;
  visit_part(workbook, "xl/_rels/workbook.xml.rels", "Relationships", [&](pugi::xml_node element) {
    if (element.attribute("Id").value() == id) target = element.attribute("Target").value();
  });
  return target.starts_with('/') ? target.substr(1) : "xl/" + target;
}

// A string's text, which formatting may cut into runs. Its phonetic reading is left out.
std::string text_of(pugi::xml_node string) {
  std::string text;
  for (const pugi::xml_node part : string.children()) {
    if (local_name(part) == "t") text += part.text().get();
    if (local_name(part) == "r") text += text_of(part);
  }
  return text;
}

std::string value_of(pugi::xml_node cell, const std::vector<std::string>& strings) {
  const std::string_view type = cell.attribute("t").value();
  for (const pugi::xml_node part : cell.children()) {
    if (local_name(part) == "is") return text_of(part);
    if (local_name(part) != "v") continue;
    if (type != "s") return part.text().get();
    const std::uint64_t index = parse_count(part.text().get()).value_or(UINT64_MAX);
    if (index >= strings.size()) throw ContentError("a cell refers to a text that is missing; save the workbook again");
    return strings[index];
  }
  return "";
}

// 0 for "A1", and 27 for "AB1".
std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(reference.size(), 3) && reference[i] >= 'A'; ++i)
    column = column * 26 + static_cast<std::size_t>(reference[i] - 'A' + 1);
  return std::clamp<std::size_t>(column, 1, kSheetColumns) - 1;
}

}  // namespace

bool is_workbook(const ByteSource& bytes) {
  return bytes.bundle() != nullptr && contains(bytes.bundle()->members(), "xl/workbook.xml");
}

ByteSource first_sheet_as_text(const ByteSource& workbook) {
  const std::string sheet = first_sheet_part(workbook);
  std::vector<std::string> strings;
  if (contains(workbook.bundle()->members(), "xl/sharedStrings.xml")) {
    visit_part(workbook, "xl/sharedStrings.xml", "sst", [&](pugi::xml_node element) {
      if (local_name(element) == "si") strings.push_back(text_of(element));
    });
  }
  std::string text = "\xEF\xBB\xBF";
  std::size_t lines = 0;
  visit_part(workbook, sheet, "worksheet", [&](pugi::xml_node row) {
    if (local_name(row) != "row") return;
    for (const std::size_t number = std::min<std::size_t>(row.attribute("r").as_uint(), kSheetRows); lines + 1 < number;
         ++lines)
      text += '\n';
    std::size_t column = 0;
    bool is_first = true;
    for (const pugi::xml_node cell : row.children()) {
      const std::size_t place = std::max(column_of(cell.attribute("r").value()), is_first ? 0 : column + 1);
      text.append(place - column, '\t');
      column = place;
      is_first = false;
      const std::string value = value_of(cell, strings);
      if (!value.empty()) text += double_quoted(value);
      if (text.size() > limits::kDocumentBytes)
        throw ContentError("the sheet is larger than the limit of {} MiB; save it as CSV",
                           limits::kDocumentBytes >> 20);
    }
    text += '\n';
    ++lines;
  });
  return {workbook.name(), std::move(text)};
}

}  // namespace rwne
