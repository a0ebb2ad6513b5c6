// The part of Table that finds where the data starts: past titles and the header.

#include <fmt/ranges.h>

#include "rwne/input/table/cell_rows.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kMostTitles = 10;

// Neo4j, Neptune and RecBole write a type after a column's name.
std::string without_type(const std::string& cell) {
  const std::size_t colon = cell.rfind(':');
  if (colon == std::string::npos || colon == 0) return cell;
  const std::string type = header_word(cell.substr(colon + 1));
  const bool is_type = is_one_of(type, {"int", "long", "short", "byte", "float", "double", "string", "bool", "boolean",
                                        "date", "datetime", "id", "token", "tokenseq", "floatseq"});
  return is_type ? cell.substr(0, colon) : cell;
}

Row without_types(Row row) {
  for (std::string& cell : row) cell = without_type(cell);
  return row;
}

// The brackets that `cell` opens, less those that it closes.
int open_brackets(std::string_view cell) {
  int open = 0;
  for (const char c : cell) open += (c == '(' || c == '[' || c == '{') - (c == ')' || c == ']' || c == '}');
  return open;
}

// As "('a', 'b')" has, once it is cut at the comma.
bool has_cut_brackets(const Row& row) {
  const auto closes = [](const std::string& cell) { return open_brackets(cell) < 0; };
  return !row.empty() && open_brackets(row[0]) > 0 && std::any_of(row.begin(), row.end(), closes);
}

}  // namespace

// Printed tuples, or JSON below a title, split into even rows, and their pieces would pass for names.
void Table::refuse_cut_brackets() const {
  if (2 * std::count_if(sample_.begin(), sample_.end(), has_cut_brackets) <= std::ssize(sample_)) return;
  const auto row = std::find_if(sample_.begin(), sample_.end(), has_cut_brackets);
  fail_at(name(), places_[static_cast<std::size_t>(row - sample_.begin())].first_line,
          fmt::format("the separator {0} cuts through brackets, and {1} would be a name; save the rows as CSV, or set "
                      "{2}.separator, or {2}.skip_lines if this is JSON below other text",
                      quote(separator().name()), quote(row->front()), options_.section));
}

// The rules about headers then know `head_id:token` as they know `head_id`.
TableOptions Table::seeing_through_types(TableOptions options) {
  if (!options.names_columns) return options;
  options.names_columns = [plain = options.names_columns](const Row& row) {
    return plain(row) || plain(without_types(row));
  };
  options.is_header = [plain = options.is_header](const Row& row, std::span<const Row> rest) {
    const Decision<bool> as_written = plain(row, rest);
    const Row names = without_types(row);
    return as_written.answer || names == row ? as_written : plain(names, rest);
  };
  return options;
}

// pandas writes 0,1,2 above a frame whose columns have no names.
bool Table::skip_column_numbers() {
  const Row& first = sample_[0];
  const auto rest = std::span(sample_).subspan(1);
  if (options_.header || first.size() < 2 || !only_numbers_columns(first) || rest.empty()) return false;
  const auto holds_no_number = [&](std::size_t column) {
    const Cells cells(rest, column);
    return !cells.empty() && !cells.any(looks_numeric);
  };
  const bool is_above_floats =
      first.size() > 2 && rest.size() > 2 && Cells(rest, 2).all([](std::string_view cell) { return has(cell, "."); });
  const bool is_unlike_rows = holds_no_number(0) || holds_no_number(1) || (first.size() > 2 && holds_no_number(2)) ||
                              (is_above_floats && separator().text == ",");
  if (!is_unlike_rows || widest_row(rest) != first.size()) return false;
  skip_first_row("header of column numbers");
  return true;
}

// pandas writes "quantity,quantity" above "sum,mean", and a sheet may have names of groups above those of columns.
void Table::refuse_second_header() const {
  if (sample_.size() < 3 || options_.skip_lines > 0 || options_.header) return;
  const Row& second = sample_[0];
  const auto rest = std::span(sample_).subspan(1);
  const auto is_word = [](const std::string& cell) { return std::ranges::none_of(cell, is_digit); };
  const auto is_repeated = [&](const std::string& cell) { return std::ranges::count(header_, cell) > 1; };
  const auto names = std::span(header_).first(std::min(header_.size(), kSearchedColumns));
  const bool has_groups = std::ranges::any_of(names, is_repeated) || contains(names.subspan(1), "") ||
                          header_.size() < second.size() || second[0].empty() ||
                          (second != typed_header_ && options_.names_columns(second));
  bool is_text_above_numbers = false;
  for (std::size_t column = 0; column < std::min(second.size(), kSearchedColumns); ++column) {
    const bool is_name = !marks_missing_value(second[column]) && std::isalpha(second[column][0] & 0x7F) != 0;
    is_text_above_numbers |= is_name && is_numeric_column(rest, column);
  }
  if (has_groups && is_text_above_numbers && std::ranges::all_of(second, is_word)) refuse_two_headers(0);
}

void Table::refuse_two_headers(std::size_t lower_row) const {
  const std::uint64_t line = places_[lower_row].first_line;
  fail_at(
      name(), line,
      fmt::format("the header has two rows, or more; join them into one, or set {}.skip_lines={} to keep only this one",
                  options_.section, line - 1));
}

bool Table::is_title(std::size_t index) const {
  const Row& row = sample_[index];
  const std::span<const Row> rest = std::span(sample_).subspan(index + 1);
  if (rest.empty() || options_.names_columns(row) || any_cell_is(rest, row[0])) return false;
  const bool set_apart = places_[index + 1].first_line > places_[index].last_line + 1;
  if (filled_cells(row) == 1) return set_apart || has(row[0], " ");
  const auto as_wide = [](const Row& a) { return [&a](const Row& b) { return a.size() == b.size(); }; };
  if (std::any_of(rest.begin(), rest.end(), as_wide(row))) return false;
  const std::span<const Row> body = rest.subspan(rest.size() > 2 ? 1 : 0);
  const bool even = std::all_of(body.begin(), body.end(), as_wide(body[0]));
  return !looks_numeric(row[0]) && (is_numeric_column(body, 0) || (set_apart && even));
}

// A header of known words may stand below rows that did not pass for titles.
std::optional<std::size_t> Table::find_later_header(std::size_t first) const {
  for (std::size_t row = first + 1; row < std::min(kMostTitles, sample_.size()); ++row) {
    const auto rest = std::span(sample_).subspan(row + 1);
    if (places_[row].is_marked || !options_.names_columns(sample_[row]) ||
        !options_.is_header(sample_[row], rest).answer)
      continue;
    const bool set_apart = places_[row].first_line > places_[row - 1].last_line + 1;
    const bool follows_data = filled_cells(sample_[row - 1]) == filled_cells(sample_[row]) && !set_apart;
    if (!set_apart && sample_[row - 1][0].empty() && filled_cells(sample_[row - 1]) > 1) refuse_two_headers(row);
    if (follows_data && (row > 1 || any_cell_is(rest, sample_[0][0]))) {
      fail_at(
          source_.name(), places_[row].first_line,
          fmt::format("this row looks like a header, but data comes before it; set {0}.skip_lines, or {0}.header=false",
                      options_.section));
    }
    return row;
  }
  return std::nullopt;
}

// SNAP, BioGRID and others put the header in the last comment.
void Table::find_header_in_comment(std::string_view comment) {
  // A column of row numbers may be called #.
  splitter_.split(comment);
  if (Row row(fields().begin(), fields().end()); row.size() > 2 && row[0] == "#" && row.size() == widest_row(sample_) &&
                                                 separator().marks_empty_cells() &&
                                                 options_.is_header(Row(row.begin() + 1, row.end()), {}).answer) {
    header_ = std::move(row);
    return;
  }
  comment.remove_prefix(std::min(comment.size(), comment.find_first_not_of("#%/ \t")));
  for (FieldSplitter splitter : {splitter_, FieldSplitter(), FieldSplitter(Separator::named(","))}) {
    splitter.split(comment);
    const Row row(splitter.fields().begin(), splitter.fields().end());
    const bool is_forced = options_.header == true;
    if (row.size() != sample_[0].size() || !(is_forced || options_.names_columns(row))) continue;
    header_ = row;
    has_header_in_comment_ = true;
    return;
  }
}

void Table::drop_from_sample(std::size_t rows) {
  if (rows > 0) last_skipped_line_ = places_[rows - 1].last_line;
  sample_.erase(sample_.begin(), sample_.begin() + static_cast<std::ptrdiff_t>(rows));
  places_.erase(places_.begin(), places_.begin() + static_cast<std::ptrdiff_t>(rows));
}

void Table::drop_row(std::size_t row) {
  sample_.erase(sample_.begin() + static_cast<std::ptrdiff_t>(row));
  places_.erase(places_.begin() + static_cast<std::ptrdiff_t>(row));
}

void Table::skip_first_row(std::string_view kind) {
  skipped_.push_back(fmt::format("skipped the {} {}", kind, quote(fmt::format("{}", fmt::join(sample_[0], " ")))));
  drop_from_sample(1);
}

void Table::find_header(std::string_view last_comment) {
  if (skip_column_numbers() && !options_.names_columns(sample_[0])) {
    decisions_.emplace_back("no header: pandas numbered the columns");
    return;
  }
  std::size_t first = 0;
  while (first < kMostTitles && is_title(first)) ++first;
  const Decision<bool> guess = options_.is_header(sample_[first], std::span(sample_).subspan(first + 1));
  Decision<bool> found = options_.header ? Decision<bool>{*options_.header, "it is given"} : guess;
  if (options_.header != false && !(found.answer && options_.names_columns(sample_[first]))) {
    if (const auto later = find_later_header(first)) {
      first = *later;
      found = {true, "a row below the titles has the usual words"};
    }
  }
  // Names such as id and id differ only by the names of groups above them.
  const Row& names = sample_[first];
  const bool is_under_groups = first > 0 && found.answer && filled_cells(sample_[first - 1]) > 1 &&
                               places_[first].first_line == places_[first - 1].last_line + 1;
  if (is_under_groups && std::set(names.begin(), names.end()).size() < filled_cells(names)) refuse_two_headers(first);
  for (std::size_t row = 0; row < first; ++row) skip_first_row("title");

  // Under graph.header=true, a first row of data is spared if a comment can be the header.
  const bool may_be_in_comment = !found.answer || (!guess.answer && looks_numeric(sample_[0][0]));
  if (options_.header != false && may_be_in_comment) find_header_in_comment(last_comment);
  if (!header_.empty()) return take_header("the last comment names the columns");
  if (found.answer) {
    take_header(found.why);
    return refuse_second_header();
  }
  decisions_.push_back("no header: " + found.why);
}

// It is the sample's first row, unless a comment has given it.
void Table::take_header(std::string_view why) {
  header_width_ = 0;
  if (header_.empty()) {
    header_ = sample_[0];
    header_width_ = places_[0].width;
    drop_from_sample(1);
    // R numbers its rows, and gives that column no cell in the header.
    std::size_t number = 0;
    const auto is_numbered = [&](const Row& row) {
      return row.size() == header_.size() + 1 && parse_count(row[0]) == ++number;
    };
    if (sample_.size() > 1 && std::all_of(sample_.begin(), sample_.end(), is_numbered))
      header_.insert(header_.begin(), "");
  }
  decisions_.push_back(fmt::format("a header: {}", why));
  typed_header_ = header_;
  header_ = without_types(header_);
}

}  // namespace rwne
