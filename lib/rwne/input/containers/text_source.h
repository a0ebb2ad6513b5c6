#pragma once

// The one place where bytes become text: every reader sees UTF-8 with "\n" line ends and no byte-order mark.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "rwne/input/containers/byte_source.h"
#include "rwne/support/error.h"

namespace rwne {

/// What is known of text that was made from a format with cells of its own. Such text has a row a line, as
/// append_escaped_row() writes it, and no comments.
struct CellFormat {
  std::string name;                  // As graph.format has it.
  std::optional<bool> has_header{};  // Nothing if the format does not say.
  bool may_omit_cells = false;       // As JSON's records do, where a missing weight is no fault.
  std::string decimal = ".";         // As graph.decimal has it.
  std::string sheet{};
  std::vector<std::string> warnings{};
};

class TextSource {
 public:
  /// Text is UTF-8, unless a byte-order mark says otherwise, or else `encoding` does. That is the value of
  /// graph.encoding, or empty for a file that the key does not apply to.
  explicit TextSource(ByteSource bytes, const std::string& encoding = "");
  TextSource(ByteSource bytes, CellFormat format) : TextSource(std::move(bytes), "UTF-8") {
    cell_format_ = std::move(format);
  }

  const std::optional<CellFormat>& cell_format() const { return cell_format_; }
  /// Whether there is a header. Nothing unless the format says.
  std::optional<bool> stated_header() const { return cell_format_ ? cell_format_->has_header : std::nullopt; }
  bool is_sheet() const { return cell_format_ && !cell_format_->sheet.empty(); }
  bool may_omit_cells() const { return cell_format_ && cell_format_->may_omit_cells; }
  const std::string& name() const { return bytes_.name(); }
  bool has_parts() const { return bytes_.parts().size() > 1; }
  bool gzipped() const { return bytes_.gzipped(); }
  /// Whether name() is the path of a file whose ASCII bytes need no conversion.
  bool is_plain_file() const { return bytes_.is_plain_file() && !converter_; }
  const std::string& encoding() const { return encoding_; }

  /// Whole lines from the start of the unread text, about 256 KB of them. Valid until the next call.
  std::string_view peek();
  /// The same, but it may end inside a line, which may then be of any length.
  std::string_view peek_bytes();
  /// Moves on by so many of the bytes that peek_bytes() gave.
  void skip_bytes(std::size_t count);
  /// `line` is valid until the next call. False at the end.
  bool next_line(std::string_view& line);
  /// The same without moving on.
  bool peek_line(std::string_view& line);
  std::string read_all(std::size_t limit);
  std::uint64_t line_number() const { return line_; }
  /// The line to name in a message. A header that the format keeps apart from its rows does not count.
  std::uint64_t place() const { return line_ > 0 && stated_header() == true ? line_ - 1 : line_; }

  /// Throws an InputError at the line last read.
  template <typename... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
    fail_at(name(), place(), fmt::format(format, std::forward<Args>(args)...));
  }

 private:
  void convert_from(const std::string& encoding);
  bool decode_more();
  void pass_utf8();
  void convert();
  void append_text(std::string_view text);
  std::size_t find_line_end(std::size_t from);
  [[noreturn]] void fail_ahead(std::string_view fault) const;

  ByteSource bytes_;
  std::optional<CellFormat> cell_format_;
  std::string encoding_ = "UTF-8";
  bool has_setting_;
  std::shared_ptr<void> converter_;
  std::string raw_;
  bool raw_ended_ = false;
  bool after_return_ = false;
  std::string text_;
  std::size_t position_ = 0;
  std::uint64_t line_ = 0;
};

}  // namespace rwne
