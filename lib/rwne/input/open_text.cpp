#include "rwne/input/open_text.h"

#include "rwne/input/formats/json/json_table.h"
#include "rwne/input/formats/json/json_values.h"
#include "rwne/input/formats/parquet.h"
#include "rwne/input/formats/workbook.h"
#include "rwne/input/guess/choose_format.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

TextSource plain_text(ByteSource bytes, const std::string& encoding) {
  refuse_foreign_bytes(bytes);
  if (bytes.bundle() != nullptr)
    fail_at(bytes.name(), 0, "this archive holds no table; unpack it, and give the file that you mean");
  return TextSource(std::move(bytes), encoding);
}

// Moves to where the JSON starts. Other text stays as it is.
bool skip_to_json(TextSource& text, const WantedTable& wanted) {
  if (!wanted.may_be_json) return false;
  const std::string_view start = text.peek_bytes();
  std::string_view rest = start;
  for (std::int64_t number = 0; has(rest, "\n"); ++number) {
    const std::size_t end = rest.find('\n');
    const std::string_view line = trim(rest.substr(0, end));
    if (number >= wanted.options.skip_lines && !line.empty() && !starts_with_remark(line)) break;
    rest.remove_prefix(end + 1);
  }
  if (!starts_like_json(rest) && !starts_with_json_row(rest)) return false;
  text.skip_bytes(start.size() - rest.size());
  return true;
}

// A part in CSV or JSON. Its header is empty if it has none.
CellRows rows_of_text(ByteSource bytes, const WantedTable& wanted) {
  const auto text = std::make_shared<TextSource>(plain_text(std::move(bytes), wanted.encoding));
  if (skip_to_json(*text, wanted)) {
    const std::string name = text->name();
    std::variant<CellRows, TextSource> read = json_rows(std::move(*text), wanted.options);
    if (std::holds_alternative<CellRows>(read)) return std::get<CellRows>(std::move(read));
    fail_at(name, 0, "this part is JSON, but no table; give one file, or write a record a line");
  }
  const auto table = std::make_shared<Table>(*text, wanted.options);
  const auto next = [text, table](Row& row) {
    if (!table->next()) return false;
    if (!table->header().empty() && table->fields().size() > table->header_width())
      text->fail("this row has more columns than the header; quote values that hold the separator");
    row.assign(table->fields().begin(), table->fields().end());
    return true;
  };
  return {{"edgelist", true, false, "auto"}, table->typed_header(), next};
}

// Nothing where the parts are text that can be read end to end.
std::optional<TextSource> open_parts(const ByteSource& bytes, const WantedTable& wanted) {
  const std::vector<ByteSource::Part>& parts = bytes.parts();
  ByteSource first = parts[0].open();
  if (is_parquet(first)) return as_text(bytes.name(), join_parts(parts, parquet_rows));
  if (is_workbook(first) && parts.size() > 1) fail_at(bytes.name(), 0, "this holds several workbooks; give one");
  if (is_workbook(first)) return open_sheet(first, wanted);
  if (parts[0].keys.empty() || !wanted.options.names_columns) return std::nullopt;
  // The keys of the folders become columns, which only a table with a header can take.
  if (rows_of_text(std::move(first), wanted).header.empty()) return std::nullopt;
  WantedTable with_header = wanted;
  with_header.options.header = true;
  const auto rows_of = [with_header](ByteSource part) { return rows_of_text(std::move(part), with_header); };
  return as_text(bytes.name(), join_parts(parts, rows_of));
}

TextSource open_any(ByteSource bytes, const WantedTable& wanted) {
  if (!bytes.parts().empty()) {
    if (std::optional<TextSource> joined = open_parts(bytes, wanted)) return std::move(*joined);
  }
  const std::string name = bytes.name();
  if (is_workbook(bytes)) return open_sheet(bytes, wanted);
  if (is_parquet(bytes)) return as_text(name, parquet_rows(std::move(bytes)));
  TextSource text = plain_text(std::move(bytes), wanted.encoding);
  if (!skip_to_json(text, wanted)) return text;
  std::variant<CellRows, TextSource> read = json_rows(std::move(text), wanted.options);
  if (std::holds_alternative<CellRows>(read)) return as_text(name, std::get<CellRows>(std::move(read)));
  if (wanted.options.section != "graph") throw ContentError("this JSON is no table; write a record for each node");
  return std::get<TextSource>(std::move(read));
}

}  // namespace

TextSource open_text(ByteSource bytes, const WantedTable& wanted) {
  const std::string name = bytes.name();
  try {
    return open_any(std::move(bytes), wanted);
  } catch (const ContentError& error) {
    fail_at(name, 0, error.what());
  }
}

TextSource open_text(ByteSource bytes, const std::string& encoding) {
  return open_text(std::move(bytes), WantedTable{encoding});
}

}  // namespace rwne
