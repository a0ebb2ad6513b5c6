#pragma once

// The one place where bytes become text: every reader sees UTF-8 with "\n" line ends and no byte-order mark.

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "rwne/input/containers/byte_source.h"
#include "rwne/support/error.h"

namespace rwne {

class TextSource {
 public:
  /// `encoding` is "auto" or a name that iconv knows.
  explicit TextSource(ByteSource bytes, const std::string& encoding = "auto");

  const std::string& name() const { return bytes_.name(); }
  bool gzipped() const { return bytes_.gzipped(); }
  /// Whether name() is the path of a file whose ASCII bytes need no conversion.
  bool is_plain_file() const { return bytes_.is_plain_file() && !converter_; }
  /// Whether nothing but the lack of a better fit speaks for encoding().
  bool is_encoding_guessed() const { return is_guessed_; }
  /// Final only once all text is read: a long ASCII start fits several encodings.
  const std::string& encoding() const { return encoding_; }

  /// Whole lines from the start of the unread text, about 256 KB of them. Valid until the next call.
  std::string_view peek();
  /// `line` is valid until the next call. False at the end.
  bool next_line(std::string_view& line);
  /// The same without moving on.
  bool peek_line(std::string_view& line);
  std::string read_all(std::size_t limit);
  std::uint64_t line_number() const { return line_; }

  /// Throws an InputError at the line last read.
  template <typename... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
    fail_at(name(), line_, fmt::format(format, std::forward<Args>(args)...));
  }

 private:
  void convert_from(const std::string& encoding);
  bool decode_more();
  void pass_utf8();
  void convert();
  void append_text(std::string_view text);
  std::size_t find_line_end(std::size_t from);
  [[noreturn]] void fail_ahead(std::string_view message) const;

  ByteSource bytes_;
  std::string encoding_ = "UTF-8";
  bool may_be_legacy_ = false;  // No encoding is declared, and all text so far is ASCII.
  bool is_guessed_ = false;
  std::shared_ptr<void> converter_;
  std::string raw_;
  bool raw_ended_ = false;
  bool after_return_ = false;
  std::string text_;
  std::size_t position_ = 0;
  std::uint64_t line_ = 0;
};

}  // namespace rwne
