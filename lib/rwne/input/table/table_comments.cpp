// The part of Table that tells comments from rows that start as they do.

#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {

bool Table::is_comment(std::string_view line) const {
  while (!line.empty() && is_blank(line[0])) line.remove_prefix(1);
  return !line.empty() && std::any_of(comment_marks_.begin(), comment_marks_.end(), [&](const std::string& mark) {
    return line[0] == mark[0] && line.starts_with(mark);
  });
}

// Order numbers, hashtags and a spreadsheet's errors start as comments do. A remark reads as a sentence.
bool Table::is_marked_row(std::string_view line, std::size_t width) {
  const std::string_view text = trim(line);
  if (contains(preamble_, text)) return false;  // Files joined end to end repeat it.
  const bool is_closed = splitter_.split(line);
  const std::size_t past_mark = text.find_first_not_of(text[0]);
  const bool is_glued = past_mark != std::string_view::npos && !is_blank(text[past_mark]);
  if (!is_closed) return is_glued;
  if (width < 2 || !separator().marks_empty_cells()) return is_glued && splitter_.width() == width;
  if (splitter_.width() < width) return false;
  const bool is_sentence = has(fields()[0], " ") && is_padded(line) && !pads_fields_;
  return !is_sentence && !text.starts_with("```");
}

bool Table::is_padded(std::string_view line) const {
  const std::size_t first = line.find(separator().text);
  return first != std::string_view::npos && line.substr(first + separator().text.size()).starts_with(' ');
}

// "#order,customer,product" may have rows below it that start as it does, so it ends the preamble.
bool Table::ends_preamble(std::string_view comment) {
  if (!options_.names_columns || options_.comments != "auto" || comment.size() < 2 || comment[1] == ' ') return false;
  for (const char* name : {"tab", ";", ","}) {
    FieldSplitter splitter(Separator::named(name));
    splitter.split(comment);
    const Row row(splitter.fields().begin(), splitter.fields().end());
    if (row.size() < 2 || !options_.names_columns(row)) continue;
    if (options_.separator == "auto") separator_of_comment_ = name;
    header_width_ = row.size();
    return true;
  }
  return false;
}

void Table::drop_marked_rows() {
  for (std::size_t row = sample_.size(); row-- > 0;) {
    if (places_[row].is_marked) drop_row(row);
  }
}

bool Table::counts_as_row(std::string_view marked_line) {
  if (options_.comments != "auto" || !options_.names_columns) return false;
  const std::string_view text = trim(marked_line);
  if (!header_.empty()) {
    const bool is_remark = has_header_in_comment_ && text.starts_with("# ");
    return !is_remark && is_marked_row(marked_line, header_width());
  }
  const bool may_be_row = !sample_.empty() && separator().marks_empty_cells() && text.size() > 1 &&
                          !is_blank(text[1]) && text[1] != text[0] && is_marked_row(marked_line, sample_[0].size()) &&
                          fields().size() == sample_[0].size();
  if (!may_be_row) return false;
  source_.fail("this line may be a comment or a row; set graph.comments to none or to the mark, or add a header");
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
  if (!header_.empty() || !comment_like_name_.empty() || !is_comment(name)) return;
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

}  // namespace rwne
