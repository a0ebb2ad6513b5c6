#include "rwne/input/table/table.h"

#include <fmt/ranges.h>

#include <cctype>

#include "rwne/input/table/numbers.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

// The guesses look at a sample of this size, so that their time does not grow with the file.
constexpr std::size_t kSampleLines = 1000;
constexpr std::size_t kSampleColumns = 4096;
constexpr std::size_t kMostRememberedComments = 100;
// A quoted cell that is longer than either has more likely lost its closing quote.
constexpr std::size_t kMostLinesInRow = 200;
constexpr std::size_t kMostBytesInRow = limits::kLineBytes / 64;

// Excel reads a first line "sep=;" as the separator.
std::optional<std::string> declared_separator(std::string_view line) {
  constexpr std::string_view kOpening = "sep=";
  constexpr std::size_t kLongestLine = 12;  // Saving the file again adds a quote and some empty cells.
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.size() <= kOpening.size() || line.size() > kLongestLine) return std::nullopt;
  if (!lowercase(line).starts_with(kOpening)) return std::nullopt;
  return std::string(1, line[kOpening.size()]);
}

// A format with cells of its own leaves less to guess.
TableOptions fitted_to(const std::optional<CellFormat>& format, TableOptions options) {
  if (!format) return options;
  options.comments = "none";
  if (format->has_header) options.header = format->has_header;
  if (format->has_header == true) options.skip_lines = 0;
  return options;
}

}  // namespace

std::string header_word(std::string_view cell) {
  constexpr std::size_t kLongestWord = 100;  // A longer cell is text, and equals no word that a rule knows.
  const std::size_t before_unit = cell.find_first_of("([", 1);
  std::string word = lowercase(cell.substr(0, std::min(before_unit, kLongestWord)));
  std::erase_if(word, [](char c) { return static_cast<signed char>(c) >= 0 && std::isalnum(c) == 0; });
  return word;
}

bool is_numeric_column(std::span<const Row> rows, std::size_t column) {
  return !rows.empty() && std::all_of(rows.begin(), rows.end(), [&](const Row& row) {
    return column < row.size() && looks_numeric(row[column]);
  });
}

bool is_total(std::string_view cell) {
  // This is asked of every row, so most cells are turned away by their length or their first letter.
  constexpr std::size_t kShortest = 3;
  constexpr std::size_t kLongest = 14;
  if (cell.size() < kShortest || cell.size() > kLongest || !has("tTsSgG", cell.substr(0, 1))) return false;
  return is_one_of(header_word(cell),
                   {"total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "totale"});
}

std::vector<std::string_view> split_list(std::string_view cell, char separator) {
  const bool bracketed = cell.starts_with('[') && cell.ends_with(']');
  if (bracketed) cell = cell.substr(1, cell.size() - 2);
  std::vector<std::string_view> items;
  for (std::string_view item : split(cell, separator)) {
    item = trim(item);
    if (bracketed && item.size() > 1 && has("'\"", item.substr(0, 1))) item = item.substr(1, item.size() - 2);
    if (!item.empty()) items.push_back(item);
  }
  return items;
}

bool any_cell_is(std::span<const Row> rows, std::string_view text) {
  return std::any_of(rows.begin(), rows.end(), [&](const Row& row) { return contains(row, text); });
}

Table::Table(TextSource& source, TableOptions options)
    : source_(source), options_(seeing_through_types(fitted_to(source.cell_format(), std::move(options)))) {
  const std::string marks = options_.comments == "auto" ? "# % //" : options_.comments;
  for (const std::string_view mark : split(marks, ' ')) {
    if (!mark.empty() && mark != "none") comment_marks_.emplace_back(mark);
  }
  if (options_.comments == "auto") comment_marks_.emplace_back("```");  // Pasted Markdown.

  // A preamble may be of any length, so it is read before the sample is taken.
  std::string last_comment;
  std::string_view line;
  for (std::int64_t i = 0; i < options_.skip_lines; ++i) source_.next_line(line);
  while (source_.peek_line(line)) {
    if (const auto declared = declared_separator(line)) {
      if (options_.separator == "auto") options_.separator = *declared;
    } else if (is_comment(line)) {
      last_comment = line.substr(0, limits::kNameBytes);
      if (preamble_.size() < kMostRememberedComments) preamble_.emplace_back(trim(last_comment));
      note_comment(line);
      if (ends_preamble(last_comment) && source_.next_line(line)) break;
    } else if (!trim(line).empty()) {
      break;
    }
    source_.next_line(line);
  }

  std::vector<std::string_view> lines = split(source_.peek(), '\n');
  lines.resize(std::min(lines.size(), kSampleLines));
  std::vector<std::string_view> content;
  std::copy_if(lines.begin(), lines.end(), std::back_inserter(content),
               [&](std::string_view text) { return !trim(text).empty() && !is_comment(text); });
  const auto names_columns = [&](const Row& row) { return options_.names_columns && options_.names_columns(row); };
  Decision<Separator> separator{Separator::named(options_.separator), "it is given"};
  if (cell_format()) {
    separator = {Separator::escaped(), "the format has cells of its own"};
  } else if (content.empty() && !separator_of_comment_.empty()) {
    separator = {Separator::named(separator_of_comment_), "it splits a known header"};
  } else if (options_.separator == "auto") {
    separator = find_separator(content, names_columns);
  }
  decisions_.push_back(fmt::format("separator {}: {}", quote(separator.answer.name()), separator.why));
  splitter_ = FieldSplitter(separator.answer, contains(comment_marks_, "#"));
  if (!options_.takes_cells_literally) splitter_.trim_inside_quotes();
  // Whether there is a header shows only with the rows below it, so the marked ones count at first.
  const bool may_have_marked_rows = options_.comments == "auto" && options_.names_columns && options_.header != false;
  read_sample(lines, may_have_marked_rows);
  find_margin(lines, may_have_marked_rows);
  if (!cell_format() && !options_.takes_cells_literally) refuse_cut_brackets();
  if (!options_.names_columns || sample_.empty()) return;
  if (stated_header() == true) take_header("the format names the columns");
  if (!stated_header()) find_header(last_comment);
  if (header_.empty()) drop_marked_rows();
  if (is_sheet()) find_right_edge();
  if (separator.answer.marks_empty_cells()) splitter_.set_full_width(header_.size());
}

void Table::read_sample(std::span<const std::string_view> lines, bool with_marked_rows) {
  std::size_t width = header_width_;  // Of the widest row that is not marked.
  const std::uint64_t first_line = source_.line_number() + 1;
  for (std::size_t begin = 0, end = 0; begin < lines.size(); begin = ++end) {
    const bool is_marked = is_comment(lines[begin]);
    if (is_marked && !(with_marked_rows && is_marked_row(lines[begin], width))) continue;
    // The lines are neighbours in one buffer, so a row that spans several is one view.
    const auto row = [&] { return std::string_view(lines[begin].data(), lines[end].data() + lines[end].size()); };
    while (!splitter_.split(row())) {
      ++end;
      if (end == lines.size() || end - begin > kMostLinesInRow) return;
    }
    if (fields().empty()) continue;
    const auto kept = std::span(fields()).first(std::min(fields().size(), kSampleColumns));
    sample_.emplace_back(kept.begin(), kept.end());
    places_.push_back({first_line + begin, first_line + end, splitter_.width(), is_marked});
    if (is_marked) continue;
    width = std::max(width, splitter_.width());
    pads_fields_ = is_padded(lines[begin]);
  }
}

// A quoted field that is open at the end of `line` goes on in the next lines.
void Table::join_lines(std::string_view line) {
  const std::uint64_t first_line = source_.line_number();
  joined_ = line;
  do {
    const bool too_long = source_.line_number() - first_line > kMostLinesInRow || joined_.size() > kMostBytesInRow;
    if (too_long || !source_.next_line(line)) {
      fail_at(source_.name(), first_line, "a quote opens here and does not close; add the closing \"");
    }
    joined_ += '\n';
    joined_ += line;
  } while (!has(line, "\"") || !splitter_.split(joined_));
}

bool Table::next() {
  for (std::string_view line; source_.next_line(line);) {
    if (source_.line_number() <= last_skipped_line_) continue;
    if (is_comment(line) && !counts_as_row(line)) {
      note_comment(line);
      continue;
    }
    if (!splitter_.split(line)) join_lines(line);
    // Files joined end to end repeat their header.
    const bool is_header = std::equal(fields().begin(), fields().end(), typed_header_.begin(), typed_header_.end());
    if (fields().empty() || is_header) continue;
    check_order_of_header();
    return true;
  }
  return false;
}

void Table::check_order_of_header() const {
  if (fields().size() != typed_header_.size() || fields().size() > kSearchedColumns) return;
  if (fields().size() == 2 && !source_.has_parts()) return;  // A graph of words may link "to" to "from".
  if (fields()[0].empty() || !contains(typed_header_, fields()[0])) return;
  if (!std::is_permutation(fields().begin(), fields().end(), typed_header_.begin())) return;
  throw ContentError("the header comes again with its columns in another order; give all parts the same order");
}

std::string_view Table::value(std::size_t column) const {
  if (field(column) != kUncomputedCell) return field(column);
  throw ContentError(
      "the formula in column {} has no stored value; open the workbook in a spreadsheet program, and save it again",
      describe_column(column));
}

std::string Table::origin() const {
  const std::optional<CellFormat>& format = cell_format();
  if (!format) return "separator " + quote(separator().name());
  return format->sheet.empty() ? "format " + format->name : "sheet " + quote(format->sheet);
}

std::vector<std::string> Table::notes() const {
  std::vector<std::string> notes = skipped_;
  if (comments_ > 0) notes.push_back(fmt::format("comment lines skipped: {} (graph.comments)", comments_));
  return notes;
}

std::optional<std::size_t> Table::column_named(const std::string& key, const std::string& value) const {
  if (value == "auto") return std::nullopt;
  return find_column(key, value);
}

std::size_t Table::find_column(const std::string& key, const std::string& value) const {
  const std::size_t width = std::max(header_.size(), sample_.empty() ? 0 : sample_[0].size());
  const auto number = parse_count(value);
  if (number && *number >= number_of(0) && *number < number_of(width)) return *number - number_of(0);
  for (std::size_t column = 0; column < header_.size(); ++column) {
    if (header_[column] == value || typed_header_[column] == value) return column;
  }
  for (std::size_t column = 0; column < header_.size(); ++column) {
    if (folded(header_[column]) == folded(value)) return column;
  }
  std::string choices = fmt::format("give a number from {} to {}", number_of(0), number_of(width) - 1);
  if (const auto near = nearest_word(value, header_)) {
    choices = fmt::format("did you mean {}?", quote(*near));
  } else if (!header_.empty()) {
    std::vector<std::string> names;
    for (const std::string& cell : std::span(header_).first(std::min(header_.size(), kSearchedColumns)))
      names.push_back(quote(cell));
    choices += fmt::format(" or one of {}", fmt::join(names, ", "));
  }
  fail_at(name(), 0, fmt::format("{} names {}, but there is no such column; {}", key, quote(value), choices));
}

std::string Table::describe_column(std::size_t column) const {
  const std::string number = std::to_string(number_of(column));
  return column < header_.size() ? fmt::format("{} ({})", number, header_[column]) : number;
}

}  // namespace rwne
