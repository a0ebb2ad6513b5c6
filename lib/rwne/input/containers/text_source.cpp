#include "rwne/input/containers/text_source.h"

#include <iconv.h>

#include <cerrno>
#include <numeric>

#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kPeekBytes = std::size_t{256} << 10;
constexpr std::size_t kLongestCharacter = 4;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// The encoding that the first bytes mark or declare, or "" if they do not.
std::string marked_encoding(std::string_view start) {
  if (start.starts_with(kUtf8Mark)) return "UTF-8";
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  start = start.substr(0, 512);
  std::size_t zeros[2] = {0, 0};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (zeros[0] == 0 && zeros[1] * 4 > start.size()) return "UTF-16LE";
  if (zeros[1] == 0 && zeros[0] * 4 > start.size()) return "UTF-16BE";
  const std::string declaration = lowercase(start.substr(0, start.find('>')));
  const std::size_t key = declaration.find("encoding=");
  if (!declaration.starts_with("<?xml") || key == std::string::npos || key + 10 >= declaration.size()) return "";
  const std::string name = declaration.substr(key + 10, declaration.find_first_of("\"'", key + 10) - key - 10);
  // Editors save again without touching the declaration, so these few say less than the bytes do.
  return name.starts_with("utf") || is_one_of(name, {"iso-8859-1", "windows-1252", "us-ascii"}) ? "" : name;
}

// Where bytes stop looking like Western text. Its accented letters stand singly or in twos, while Cyrillic and East
// Asian code pages give long runs of high bytes, and UTF-8 gives its own pairs.
std::size_t first_sign_of_other_encoding(std::string_view bytes) {
  std::size_t run = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    run = static_cast<signed char>(bytes[i]) < 0 && bytes[i] != '\xA0' ? run + 1 : 0;
    if (run == 5 || (bytes[i] == '\xC3' && utf8_length(bytes.substr(i)) == 2)) return i;
  }
  return std::string_view::npos;
}

}  // namespace

TextSource::TextSource(ByteSource bytes, const std::string& encoding) : bytes_(std::move(bytes)) {
  while (!raw_ended_ && raw_.size() < kPeekBytes) raw_ended_ = !bytes_.read(raw_);
  const std::string known = encoding == "auto" ? marked_encoding(raw_) : encoding;
  may_be_legacy_ = known.empty();
  if (!is_one_of(lowercase(known), {"", "utf-8", "utf8"})) convert_from(known);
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

void TextSource::fail_ahead(std::string_view message) const {
  const std::string_view unread = std::string_view(text_).substr(position_);
  fail_at(name(), line_ + 1 + static_cast<std::uint64_t>(std::count(unread.begin(), unread.end(), '\n')), message);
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
  // Most pieces are all ASCII, and this test of that is done many bytes at a time.
  const bool is_ascii =
      static_cast<signed char>(std::accumulate(raw.begin(), raw.end(), char{0}, std::bit_or<char>())) >= 0;
  std::size_t valid = is_ascii ? raw.size() : 0;
  for (std::size_t length = 0; valid < raw.size(); valid += length) {
    length = static_cast<signed char>(raw[valid]) >= 0 ? 1 : utf8_length(raw.substr(valid));
    if (length == 0) break;
    if (length > 1) may_be_legacy_ = false;
  }
  append_text(raw.substr(0, valid));
  raw_.erase(0, valid);
  if (raw_.empty() || (!raw_ended_ && raw_.size() < kLongestCharacter)) return;
  if (!may_be_legacy_) fail_ahead("the text is UTF-8 up to here, then not; save it as UTF-8 or set graph.encoding");
  convert_from("Windows-1252");
  is_guessed_ = true;
}

void TextSource::convert() {
  std::string converted(raw_.size() * kLongestCharacter + kLongestCharacter, '\0');
  char* in = raw_.data();
  char* out = converted.data();
  const std::size_t doubtful = is_guessed_ ? first_sign_of_other_encoding(raw_) : std::string::npos;
  std::size_t in_left = std::min(raw_.size(), doubtful);
  std::size_t out_left = converted.size();
  const bool stopped = iconv(converter_.get(), &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
  const bool invalid = stopped && (errno == EILSEQ || (errno == EINVAL && raw_ended_));
  append_text(std::string_view(converted).substr(0, converted.size() - out_left));
  if (doubtful != std::string::npos) {
    fail_ahead(
        "the text is not UTF-8, and does not look like Windows-1252; save it as UTF-8, or set graph.encoding, such as "
        "to cp1251 or gbk");
  }
  raw_.erase(0, raw_.size() - in_left);
  if (invalid) fail_ahead(fmt::format("this is not valid {} text; save it as UTF-8 or set graph.encoding", encoding_));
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
    fail_ahead("a zero byte, so this is not text; check the file, or set graph.encoding");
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
