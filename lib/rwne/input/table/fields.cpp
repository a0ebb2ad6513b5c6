#include "rwne/input/table/fields.h"

#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kNone = std::string_view::npos;
constexpr std::string_view kEscapedBytes{"\\\t\n\r\0\x1A", 6};
constexpr std::string_view kEscapeLetters = "\\tnr0z";

void check_field_count(std::size_t fields) {
  if (fields < limits::kFieldsPerLine) return;
  throw ContentError("a line has more fields than the limit of {}; check the file", limits::kFieldsPerLine);
}

}  // namespace

Separator Separator::named(const std::string& name) {
  if (is_one_of(name, {"space", "whitespace", " ", ""})) return {Kind::kWhitespace, ""};
  if (name == "aligned") return {Kind::kAligned, ""};
  if (is_one_of(name, {"tab", "\\t"})) return {Kind::kText, "\t"};
  if (name == "comma") return {Kind::kText, ","};
  if (name == "semicolon") return {Kind::kText, ";"};
  return {Kind::kText, name};
}

std::string Separator::name() const {
  if (!marks_empty_cells()) return kind == Kind::kAligned ? "aligned" : "space";
  return text == "\t" ? "tab" : text;
}

void append_escaped_row(std::string& text, std::span<const std::string> cells) {
  for (const std::string& cell : cells) {
    if (&cell != cells.data()) text += '\t';
    if (std::none_of(cell.begin(), cell.end(), [](char c) { return c == '\\' || (c >= 0 && c < ' '); })) {
      text += cell;
      continue;
    }
    for (const char c : cell) {
      const std::size_t escape = kEscapedBytes.find(c);
      if (escape != kNone) text += '\\';
      text += escape == kNone ? c : kEscapeLetters[escape];
    }
  }
  text += '\n';
}

std::size_t FieldSplitter::separator_length(std::string_view text) const {
  switch (separator_.kind) {
    case Separator::Kind::kText:
    case Separator::Kind::kEscaped:
      return text[0] == separator_.text[0] && text.starts_with(separator_.text) ? separator_.text.size() : 0;
    case Separator::Kind::kWhitespace:
      if (is_blank(text[0])) return 1;
      return text[0] == '\xC2' && text.starts_with("\u00A0") ? 2 : 0;
    case Separator::Kind::kAligned: return text[0] == '\t' || text.starts_with("  ") ? 1 : 0;
  }
  return 0;
}

std::string_view FieldSplitter::skip_padding(std::string_view text) const {
  const bool exact = separator_.kind == Separator::Kind::kText;
  while (!text.empty()) {
    const std::size_t separator = separator_length(text);
    if (exact && separator > 0) break;
    const std::size_t padding = is_blank(text[0]) ? 1 : separator;
    if (padding == 0) break;
    text.remove_prefix(padding);
  }
  return text;
}

// Where the quote that opens `text` closes: at a quote that ends the field. 0 if it opens nothing; kNone if still open.
std::size_t FieldSplitter::closing_quote(std::string_view text) const {
  const char mark = text[0];
  if (mark != '"' && mark != '\'') return 0;
  for (std::size_t at = 1; (at = text.find(mark, at)) != kNone; ++at) {
    const std::string_view after = text.substr(at + 1);
    const std::string_view next = skip_padding(after);
    if (next.empty() || separator_length(separator_.kind == Separator::Kind::kText ? next : after) > 0) return at;
    if (after[0] == mark) {
      ++at;
    } else if (text[at - 1] != '\\') {
      return 0;
    }
  }
  return mark == '"' && separator_.kind == Separator::Kind::kText ? kNone : 0;
}

std::string_view FieldSplitter::unescape(std::string_view quoted) {
  const char mark = quoted[0];
  const std::string_view inner = quoted.substr(1);
  if (inner.find(mark) == kNone) return inner;
  const std::size_t start = unescaped_.size();
  for (std::size_t i = 0; i < inner.size(); ++i) {
    if ((inner[i] == mark || inner[i] == '\\') && i + 1 < inner.size() && inner[i + 1] == mark) ++i;
    unescaped_ += inner[i];
  }
  return std::string_view(unescaped_).substr(start);
}

bool FieldSplitter::split(std::string_view line) {
  fields_.clear();
  met_stray_quote_ = false;
  unescaped_.clear();
  unescaped_.reserve(line.size());  // Fields point into it, so it must not move.
  if (separator_.kind == Separator::Kind::kEscaped) {
    split_escaped(line);
  } else if (!split_quoted(line)) {
    return false;
  }
  if (margin_ > 0) {
    fields_.erase(fields_.begin(), fields_.begin() + static_cast<std::ptrdiff_t>(std::min(margin_, fields_.size())));
    width_ -= std::min(margin_, width_);
  }
  if (fields_.size() > right_edge_) fields_.resize(right_edge_);
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
  return true;
}

void FieldSplitter::split_escaped(std::string_view line) {
  const bool has_escapes = has(line, "\\");
  for (std::size_t begin = 0, end = 0; begin <= line.size(); begin = end + 1) {
    check_field_count(fields_.size());
    end = std::min(line.find('\t', begin), line.size());
    std::string_view field = line.substr(begin, end - begin);
    if (has_escapes) {
      const std::size_t start = unescaped_.size();
      for (std::size_t i = 0; i < field.size(); ++i) {
        const std::size_t escape = field[i] == '\\' && i + 1 < field.size() ? kEscapeLetters.find(field[++i]) : kNone;
        unescaped_ += escape == kNone ? field[i] : kEscapedBytes[escape];
      }
      field = std::string_view(unescaped_).substr(start);
    }
    fields_.push_back(trims_inside_quotes_ ? trim(field) : field);
  }
  width_ = fields_.size();
}

bool FieldSplitter::split_quoted(std::string_view line) {
  const bool loose = separator_.kind != Separator::Kind::kText || separator_.text == "\t";
  const bool ends_empty = separator_.kind == Separator::Kind::kText && line.ends_with(separator_.text);
  for (line = skip_padding(line); !line.empty(); line = skip_padding(line)) {
    check_field_count(fields_.size());
    if (trailing_comments_ && loose && fields_.size() >= full_width_ && line.starts_with("# ")) break;
    std::size_t end = closing_quote(line);
    if (end == kNone) return false;
    if (end > 0) {
      const std::string_view field = unescape(line.substr(0, end));
      fields_.push_back(trims_inside_quotes_ ? trim(field) : field);
      line.remove_prefix(end + 1);
      if (separator_.kind == Separator::Kind::kText) line = skip_padding(line);
    } else {
      // networkx ends a line with the edge's attributes as a Python dict.
      if (fields_.size() == 2 && line[0] == '{' && trim(line).ends_with('}')) end = line.size();
      if (separator_.kind == Separator::Kind::kText && separator_.text.size() == 1) {
        while (end < line.size() && line[end] != separator_.text[0]) ++end;
      }
      while (end < line.size() && separator_length(line.substr(end)) == 0) ++end;
      fields_.push_back(trim(line.substr(0, end)));
      met_stray_quote_ |= std::count(fields_.back().begin(), fields_.back().end(), '"') % 2 == 1;
      line.remove_prefix(end);
    }
    if (!line.empty()) line.remove_prefix(separator_length(line));
  }
  width_ = fields_.size() + (ends_empty ? 1 : 0);
  return true;
}

}  // namespace rwne
