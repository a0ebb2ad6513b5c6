#include "rwne/support/table_writer.h"

#include "rwne/support/text.h"

namespace rwne {
namespace {

// Apostrophes before it count too, so that adding one can be undone.
bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos && has("=+-@\t\r", text.substr(first, 1));
}

}  // namespace

std::string spreadsheet_cell(std::string_view text, char separator) {
  const bool is_number = !text.empty() && is_digit(text.back()) && parse_number(text);
  const std::string cell = looks_like_formula(text) && !is_number ? "'" + std::string(text) : std::string(text);
  // Among commas, also what a spreadsheet in another locale would split at.
  const bool is_plain = cell.find_first_of(separator == ',' ? ",;\"\t\r\n" : "\"\t\r\n") == std::string::npos &&
                        !cell.starts_with('#') && trim(cell) == cell;
  return is_plain ? cell : double_quoted(cell);
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') && looks_like_formula(cell) ? cell.substr(1) : cell;
}

TableWriter::TableWriter(const std::filesystem::path& path, std::initializer_list<std::string_view> header)
    : TableWriter(path, std::vector<std::string>(header.begin(), header.end())) {}

TableWriter::TableWriter(const std::filesystem::path& path, std::span<const std::string> header)
    : file_(path), separator_(lowercase(path.extension().string()) == ".csv" ? ',' : '\t') {
  add_row(header);
}

}  // namespace rwne
