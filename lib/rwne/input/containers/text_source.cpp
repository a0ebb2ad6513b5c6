#include "rwne/input/containers/text_source.h"

#include <iconv.h>
#include <unicode/ucnv.h>

#include <cerrno>

#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kPeekBytes = std::size_t{256} << 10;
constexpr std::size_t kLongestCharacter = 4;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// The encoding that a byte-order mark shows, or "".
std::string marked_encoding(std::string_view start) {
  UErrorCode status = U_ZERO_ERROR;
  const char* name = ucnv_detectUnicodeSignature(start.data(), static_cast<int>(start.size()), nullptr, &status);
  return name != nullptr && is_one_of(name, {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"}) ? name : "";
}

// What XML says of itself. Editors save it again as UTF-8 without touching that.
std::string declared_encoding(std::string_view start) {
  const std::string declaration = lowercase(start.substr(0, std::min<std::size_t>(start.find('>'), 512)));
  const std::size_t key = declaration.find("encoding=");
  if (!declaration.starts_with("<?xml") || key == std::string::npos || key + 10 >= declaration.size()) return "UTF-8";
  const std::string name = declaration.substr(key + 10, declaration.find_first_of("\"'", key + 10) - key - 10);
  const bool was_saved_again = !is_ascii(start) && is_utf8(start.substr(0, start.rfind('>')));
  return was_saved_again || name.starts_with("utf") || name == "us-ascii" ? "UTF-8" : name;
}

}  // namespace

TextSource::TextSource(ByteSource bytes, const std::string& encoding)
    : bytes_(std::move(bytes)), has_setting_(!encoding.empty()) {
  while (!raw_ended_ && raw_.size() < kPeekBytes) raw_ended_ = !bytes_.read(raw_);
  std::string known = marked_encoding(raw_);
  if (known.empty()) known = is_one_of(encoding, {"", "auto"}) ? declared_encoding(raw_) : encoding;
  if (!is_one_of(lowercase(known), {"utf-8", "utf8"})) convert_from(known);
  decode_more();
  if (text_.starts_with(kUtf8Mark)) position_ = kUtf8Mark.size();
}

void TextSource::convert_from(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    fail("unknown encoding {}; set graph.encoding to a name from `iconv --list`", quote(encoding));
  }
  converter_.reset(converter, iconv_close);
  encoding_ = encoding;
}

void TextSource::fail_ahead(std::string_view fault) const {
  const std::string_view unread = std::string_view(text_).substr(position_);
  fail_at(name(), line_ + 1 + static_cast<std::uint64_t>(std::count(unread.begin(), unread.end(), '\n')),
          fmt::format(
              "{}; save the file as UTF-8{}", fault,
              has_setting_ ? ", or set graph.encoding to the one that it has, such as cp1252, gbk or utf-16le" : ""));
}

bool TextSource::decode_more() {
  text_.erase(0, position_);
  position_ = 0;
  if (!raw_ended_) raw_ended_ = !bytes_.read(raw_);
  if (raw_ended_ && raw_.empty()) return false;
  if (!converter_) pass_utf8();
  if (converter_) convert();
  return true;
}

void TextSource::pass_utf8() {
  const std::string_view raw = raw_;
  std::size_t valid = is_ascii(raw) ? raw.size() : 0;
  for (std::size_t length = 0; valid < raw.size(); valid += length) {
    length = static_cast<signed char>(raw[valid]) >= 0 ? 1 : utf8_length(raw.substr(valid));
    if (length == 0) break;
  }
  append_text(raw.substr(0, valid));
  raw_.erase(0, valid);
  if (!raw_.empty() && (raw_ended_ || raw_.size() >= kLongestCharacter)) fail_ahead("this is not UTF-8 text");
}

void TextSource::convert() {
  std::string converted(raw_.size() * kLongestCharacter + kLongestCharacter, '\0');
  char* in = raw_.data();
  char* out = converted.data();
  std::size_t in_left = raw_.size();
  std::size_t out_left = converted.size();
  const bool stopped = iconv(converter_.get(), &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
  const bool invalid = stopped && (errno == EILSEQ || (errno == EINVAL && raw_ended_));
  append_text(std::string_view(converted).substr(0, converted.size() - out_left));
  raw_.erase(0, raw_.size() - in_left);
  if (invalid) fail_ahead(fmt::format("this is not {} text", encoding_));
}

void TextSource::append_text(std::string_view text) {
  const std::size_t zero = text.find('\0');
  for (text = text.substr(0, zero); !text.empty();) {
    if (after_return_ && text.front() == '\n') text.remove_prefix(1);
    after_return_ = false;
    const std::size_t end = text.find('\r');
    text_ += text.substr(0, end);
    if (end == std::string_view::npos) break;
    text_ += '\n';
    after_return_ = true;
    text.remove_prefix(end + 1);
  }
  if (zero != std::string_view::npos)
    fail_ahead("a zero byte, so this is not text, or it is UTF-16 without a byte-order mark");
}

// Offsets count from position_, which decode_more() moves.
std::size_t TextSource::find_line_end(std::size_t from) {
  for (std::size_t searched = from;;) {
    const std::size_t end = std::string_view(text_).substr(position_).find('\n', searched);
    searched = end == std::string_view::npos ? text_.size() - position_ : end;
    if (searched > from + limits::kLineBytes) {
      fail_at(name(), line_ + 1,
              fmt::format("a line is longer than the limit of {} MiB; check that this is the right file",
                          limits::kLineBytes >> 20));
    }
    if (end != std::string_view::npos || !decode_more()) return searched;
  }
}

std::string_view TextSource::peek_bytes() {
  if (text_.size() - position_ < kPeekBytes) {
    // Twice as much, so that many small steps do not each move the text.
    while (text_.size() - position_ < 2 * kPeekBytes && decode_more()) {
    }
  }
  return std::string_view(text_).substr(position_, kPeekBytes);
}

void TextSource::skip_bytes(std::size_t count) {
  const std::string_view skipped = std::string_view(text_).substr(position_, count);
  line_ += static_cast<std::uint64_t>(std::count(skipped.begin(), skipped.end(), '\n'));
  position_ += skipped.size();
}

std::string_view TextSource::peek() {
  const std::size_t end = find_line_end(peek_bytes().size());
  return std::string_view(text_).substr(position_, end);
}

bool TextSource::peek_line(std::string_view& line) {
  const std::size_t length = find_line_end(0);
  line = std::string_view(text_).substr(position_, length);
  return position_ < text_.size();
}

bool TextSource::next_line(std::string_view& line) {
  if (!peek_line(line)) return false;
  position_ = std::min(text_.size(), position_ + line.size() + 1);
  if (line.ends_with('\x1A')) line.remove_suffix(1);  // DOS tools end a file with Ctrl-Z.
  ++line_;
  return true;
}

std::string TextSource::read_all(std::size_t limit) {
  do {
    if (text_.size() - position_ > limit) {
      fail("the text is larger than the limit of {} MiB for this kind of file; see docs/input.md", limit >> 20);
    }
  } while (decode_more());
  return std::exchange(text_, {});
}

}  // namespace rwne
