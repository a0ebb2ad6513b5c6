#include "rwne/input/table/table.h"

#include <fmt/ranges.h>

#include <cctype>

#include "rwne/input/table/numbers.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kSampleLines = 1000;
constexpr std::size_t kSampleColumns = 4096;
constexpr std::size_t kMostTitles = 10;
constexpr std::size_t kMostLinesInRow = 200;

std::size_t filled_cells(const Row& row) {
  return row.size() - static_cast<std::size_t>(std::count(row.begin(), row.end(), ""));
}

// Excel reads a first line "sep=;" as the separator.
std::optional<std::string> declared_separator(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.size() < 5 || line.size() > 12 || lowercase(line.substr(0, 4)) != "sep=") return std::nullopt;
  return std::string(1, line[4]);
}

}  // namespace

std::string header_word(std::string_view cell) {
  std::string word = lowercase(cell.substr(0, std::min<std::size_t>(cell.find_first_of("([", 1), 100)));
  std::erase_if(word, [](char c) { return static_cast<signed char>(c) >= 0 && std::isalnum(c) == 0; });
  return word;
}

bool is_numeric_column(std::span<const Row> rows, std::size_t column) {
  return !rows.empty() && std::all_of(rows.begin(), rows.end(), [&](const Row& row) {
    return column < row.size() && looks_numeric(row[column]);
  });
}

bool any_cell_is(std::span<const Row> rows, std::string_view text) {
  return std::any_of(rows.begin(), rows.end(), [&](const Row& row) { return contains(row, text); });
}

Table::Table(TextSource& source, TableOptions options) : source_(source), options_(std::move(options)) {
  const std::string marks = options_.comments == "auto" ? "# % //" : options_.comments;
  for (const std::string_view mark : split(marks, ' ')) {
    if (!mark.empty() && mark != "none") comment_marks_.emplace_back(mark);
  }

  // A preamble may be of any length, so it is read before the sample is taken.
  std::string last_comment;
  std::string_view line;
  for (std::int64_t i = 0; i < options_.skip_lines; ++i) source_.next_line(line);
  while (source_.peek_line(line)) {
    if (const auto declared = declared_separator(line)) {
      if (options_.separator == "auto") options_.separator = *declared;
    } else if (is_comment(line)) {
      last_comment = line.substr(0, limits::kNameBytes);
      note_comment(line);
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
  splitter_ = FieldSplitter(
      options_.separator == "auto" ? find_separator(content, names_columns) : Separator::named(options_.separator),
      contains(comment_marks_, "#"));
  read_sample(lines);
  if (options_.names_columns && !sample_.empty()) find_header(last_comment);
}

bool Table::is_comment(std::string_view line) const {
  while (!line.empty() && is_blank(line[0])) line.remove_prefix(1);
  return !line.empty() && std::any_of(comment_marks_.begin(), comment_marks_.end(), [&](const std::string& mark) {
    return line[0] == mark[0] && line.starts_with(mark);
  });
}

void Table::read_sample(std::span<const std::string_view> lines) {
  const std::uint64_t first_line = source_.line_number() + 1;
  for (std::size_t begin = 0, end = 0; begin < lines.size(); begin = ++end) {
    if (is_comment(lines[begin])) continue;
    // The lines are neighbours in one buffer, so a row that spans several is one view.
    const auto row = [&] { return std::string_view(lines[begin].data(), lines[end].data() + lines[end].size()); };
    while (!splitter_.split(row())) {
      if (++end == lines.size() || end - begin > kMostLinesInRow) return;
    }
    if (fields().empty()) continue;
    sample_.emplace_back(
        fields().begin(),
        fields().begin() + std::ssize(std::span(fields()).first(std::min(fields().size(), kSampleColumns))));
    sample_lines_.emplace_back(first_line + begin, first_line + end);
  }
}

bool Table::is_title(std::size_t index) const {
  const Row& row = sample_[index];
  const std::span<const Row> rest = std::span(sample_).subspan(index + 1);
  if (rest.empty() || options_.names_columns(row) || any_cell_is(rest, row[0])) return false;
  const bool set_apart = sample_lines_[index + 1].first > sample_lines_[index].second + 1;
  if (filled_cells(row) == 1) return set_apart || has(row[0], " ");
  const auto as_wide = [](const Row& a) { return [&a](const Row& b) { return a.size() == b.size(); }; };
  if (std::any_of(rest.begin(), rest.end(), as_wide(row))) return false;
  const std::span<const Row> body = rest.subspan(rest.size() > 2 ? 1 : 0);
  const bool even = std::all_of(body.begin(), body.end(), as_wide(body[0]));
  return !looks_numeric(row[0]) && (is_numeric_column(body, 0) || (set_apart && even));
}

void Table::find_header(std::string_view last_comment) {
  const auto rest_after = [&](std::size_t row) { return std::span<const Row>(sample_).subspan(row + 1); };
  std::size_t first = 0;
  while (first < kMostTitles && is_title(first)) ++first;

  bool found = options_.header.value_or(options_.is_header(sample_[first], rest_after(first)));
  const bool first_names_columns = found && options_.names_columns(sample_[first]);
  for (std::size_t row = first + 1;
       !first_names_columns && options_.header != false && row < std::min(kMostTitles, sample_.size()); ++row) {
    if (!options_.names_columns(sample_[row]) || !options_.is_header(sample_[row], rest_after(row))) continue;
    const bool set_apart = sample_lines_[row].first > sample_lines_[row - 1].second + 1;
    const bool follows_data = filled_cells(sample_[row - 1]) == filled_cells(sample_[row]) && !set_apart;
    if (follows_data && (row > 1 || any_cell_is(rest_after(row), sample_[0][0]))) {
      fail_at(
          source_.name(), sample_lines_[row].first,
          fmt::format("this row looks like a header, but data comes before it; set {0}.skip_lines, or {0}.header=false",
                      options_.section));
    }
    first = row;
    found = true;
    break;
  }

  for (std::size_t row = 0; row < first; ++row)
    titles_.push_back(quote(fmt::format("{}", fmt::join(sample_[row], " "))));
  if (found) header_ = sample_[first++];
  if (first > 0) last_skipped_line_ = sample_lines_[first - 1].second;
  sample_.erase(sample_.begin(), sample_.begin() + static_cast<std::ptrdiff_t>(first));

  // R numbers its rows, and gives that column no cell in the header.
  std::size_t number = 0;
  const auto is_numbered = [&](const Row& row) {
    return row.size() == header_.size() + 1 && parse_count(row[0]) == ++number;
  };
  if (found && sample_.size() > 1 && std::all_of(sample_.begin(), sample_.end(), is_numbered))
    header_.insert(header_.begin(), "");

  // SNAP and others put the header in the last comment.
  if (found || options_.header == false || sample_.empty()) return;
  last_comment.remove_prefix(std::min(last_comment.size(), last_comment.find_first_not_of("#%/ \t")));
  for (FieldSplitter splitter : {splitter_, FieldSplitter(), FieldSplitter(Separator::named(","))}) {
    splitter.split(last_comment);
    const Row row(splitter.fields().begin(), splitter.fields().end());
    if (header_.empty() && row.size() == sample_[0].size() && options_.names_columns(row)) header_ = row;
  }
}

bool Table::next() {
  for (std::string_view line; source_.next_line(line);) {
    if (source_.line_number() <= last_skipped_line_) continue;
    if (is_comment(line)) {
      note_comment(line);
      continue;
    }
    const std::uint64_t first_line = source_.line_number();
    for (bool closed = splitter_.split(line); !closed; closed = has(line, "\"") && splitter_.split(joined_)) {
      if (source_.line_number() == first_line) joined_ = line;
      const bool too_long =
          source_.line_number() - first_line > kMostLinesInRow || joined_.size() > limits::kLineBytes / 64;
      if (too_long || !source_.next_line(line)) {
        fail_at(source_.name(), first_line, "a quote opens here and does not close; add the closing \"");
      }
      (joined_ += '\n') += line;
    }
    // Files joined end to end repeat their header.
    if (!fields().empty() && !std::equal(fields().begin(), fields().end(), header_.begin(), header_.end())) return true;
  }
  return false;
}

void Table::note_comment(std::string_view line) {
  ++comments_;
  line = trim(line);
  const bool is_word = line.size() > 1 && (std::isalnum(static_cast<unsigned char>(line[1])) != 0 ||
                                           static_cast<signed char>(line[1]) < 0);
  if (is_word && row_like_comment_ == 0) row_like_comment_ = source_.line_number() + (sample_.empty() ? 1 : 0);
  check_comment_clash();
}

void Table::check_name(std::string_view name) {
  if (!comment_like_name_.empty() || !is_comment(name)) return;
  comment_like_name_ = name;
  check_comment_clash();
}

void Table::check_comment_clash() const {
  if (options_.comments != "auto" || row_like_comment_ == 0 || comment_like_name_.empty()) return;
  fail_at(
      source_.name(), row_like_comment_,
      fmt::format(
          "this line may be a comment or a row, as there is a name like {}; set graph.comments to none or to the mark",
          quote(comment_like_name_)));
}

std::vector<std::string> Table::notes() const {
  std::vector<std::string> notes;
  notes.reserve(titles_.size() + 1);
  for (const std::string& title : titles_) notes.push_back(fmt::format("skipped the title {}", title));
  if (comments_ > 0) notes.push_back(fmt::format("comment lines skipped: {} (graph.comments)", comments_));
  return notes;
}

std::optional<std::size_t> Table::column_named(const std::string& key, const std::string& value) const {
  if (value == "auto") return std::nullopt;
  const std::size_t width = std::max(header_.size(), sample_.empty() ? 0 : sample_[0].size());
  const auto number = parse_count(value);
  if (number && *number >= 1 && *number <= width) return *number - 1;
  for (std::size_t column = 0; column < header_.size(); ++column) {
    if (header_[column] == value) return column;
  }
  for (std::size_t column = 0; column < header_.size(); ++column) {
    if (lowercase(header_[column]) == lowercase(value)) return column;
  }
  fail_at(source_.name(), 0,
          fmt::format(
              "{} is {}, but there is no such column; give a number from 1 to {}{}", key, quote(value), width,
              header_.empty() ? "" : fmt::format(" or one of {}", quote(fmt::format("{}", fmt::join(header_, ", "))))));
}

std::string Table::describe_column(std::size_t column) const {
  return column < header_.size() ? fmt::format("{} ({})", column + 1, header_[column]) : std::to_string(column + 1);
}

}  // namespace rwne
