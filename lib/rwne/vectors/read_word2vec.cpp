#include "rwne/vectors/read_word2vec.h"

#include <cmath>
#include <cstring>
#include <limits>

#include "rwne/input/containers/text_source.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

struct Size {
  std::uint64_t rows = 0;
  std::uint64_t dim = 0;
};

std::optional<Size> parse_size(std::string_view line) {
  line = trim(line);
  const std::size_t gap = line.find_first_of(" \t");
  if (gap == std::string_view::npos) return std::nullopt;
  const auto rows = parse_count(line.substr(0, gap));
  const auto dim = parse_count(trim(line.substr(gap)));
  const bool sound = rows && dim && *rows >= 1 && *rows <= limits::kNodes && *dim >= 1 && *dim <= limits::kDimensions;
  return sound ? std::optional(Size{*rows, *dim}) : std::nullopt;
}

// The matrix grows with the rows that arrive, so that a false count takes no memory.
class Collector {
 public:
  explicit Collector(Size size) : size_(size) {}

  void add(std::string_view name, std::span<const float> values) {
    const std::size_t row = vectors_.names.size();
    if (row == size_.rows) throw ContentError("more vectors than the {} declared; correct the first line", size_.rows);
    if (vectors_.names.add(name) != row) throw ContentError("{} has a second vector; keep one", quote(name));
    if (!std::all_of(values.begin(), values.end(), [](float value) { return std::isfinite(value); })) {
      throw ContentError("the vector of {} is not finite; train it again", quote(name));
    }
    if (row == vectors_.values.rows()) {
      Matrix larger(std::min<std::uint64_t>(size_.rows, 8 * row + 64), size_.dim);
      std::copy_n(vectors_.values[0], row * size_.dim, larger[0]);
      vectors_.values = std::move(larger);
    }
    std::copy(values.begin(), values.end(), vectors_.values[row]);
  }

  Vectors finish() {
    if (vectors_.names.size() == size_.rows) return std::move(vectors_);
    throw ContentError("{} vectors are declared but {} follow; the file may be cut short, so write it again",
                       size_.rows, vectors_.names.size());
  }

 private:
  Size size_;
  Vectors vectors_;
};

// Splits "name 0.1 0.2" from the right, because some tools leave spaces in names. Returns the name, or "".
std::string_view parse_text_row(std::string_view line, std::span<float> values) {
  for (std::size_t i = values.size(); i-- > 0;) {
    while (!line.empty() && (is_blank(line.back()) || line.back() == '\r')) line.remove_suffix(1);
    const std::size_t gap = line.find_last_of(" \t");
    const auto value = gap == std::string_view::npos ? std::nullopt : parse_number(line.substr(gap + 1));
    if (!value) return {};
    const bool fits = std::abs(*value) <= std::numeric_limits<float>::max();
    values[i] = fits ? static_cast<float>(*value) : std::numeric_limits<float>::infinity();
    line = line.substr(0, gap);
  }
  while (!line.empty() && is_blank(line.back())) line.remove_suffix(1);
  while (!line.empty() && is_blank(line.front())) line.remove_prefix(1);
  return line;
}

Vectors read_text(ByteSource bytes) {
  TextSource text(std::move(bytes));
  try {
    std::string_view line;
    while (text.next_line(line) && trim(line).empty()) {
    }
    const auto size = parse_size(line);
    if (!size)
      throw ContentError("expected word2vec's first line, COUNT DIMENSIONS; give a word2vec file or a run folder");
    Collector collector(*size);
    std::vector<float> values(size->dim);
    while (text.next_line(line)) {
      if (trim(line).empty()) continue;
      const std::string_view name = parse_text_row(line, values);
      const std::size_t gap = name.rfind(' ');
      const bool extra_value =
          gap != std::string_view::npos && has(name.substr(gap), ".") && parse_number(name.substr(gap + 1));
      if (name.empty() || extra_value) throw ContentError("expected a name and {} numbers; correct the row", size->dim);
      collector.add(name, values);
    }
    return collector.finish();
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
}

Vectors read_binary(ByteSource& bytes, Size size, std::size_t position) {
  Collector collector(size);
  std::vector<float> values(size.dim);
  const std::size_t value_bytes = size.dim * sizeof(float);
  std::string buffer;
  for (bool more = true;;) {
    while (more && buffer.size() < position + limits::kNameBytes + value_bytes + 2) {
      if (position <= buffer.size()) {
        buffer.erase(0, position);
        position = 0;
      }
      more = bytes.read(buffer);
    }
    if (position < buffer.size() && buffer[position] == '\n') ++position;
    const std::size_t gap = buffer.find(' ', position);
    if (gap == std::string::npos || gap + 1 + value_bytes > buffer.size()) return collector.finish();
    std::memcpy(values.data(), buffer.data() + gap + 1, value_bytes);
    collector.add(std::string_view(buffer).substr(position, gap - position), values);
    position = gap + 1 + value_bytes;
  }
}

// Floats in binary all but surely hold a byte that no text has, or one that no number has where a number should be.
bool is_binary(std::string_view rows, Size size) {
  std::vector<float> values(size.dim);
  rows.remove_prefix(std::min(rows.size(), rows.find_first_not_of("\r\n")));
  const std::size_t end = rows.find_first_of("\r\n");
  if (!parse_text_row(rows.substr(0, end), values).empty()) return false;
  const std::string_view sample = rows.substr(0, 4096);
  const bool has_control = std::any_of(sample.begin(), sample.end(), [](char c) {
    return static_cast<unsigned char>(c) < ' ' && c != '\t' && c != '\n' && c != '\r';
  });
  return has_control || !is_utf8(rows.substr(0, rows.rfind(' ')));
}

}  // namespace

Vectors read_word2vec(ByteSource bytes) {
  const std::string_view start = bytes.peek();
  const std::size_t line_end = start.find('\n');
  const auto size = line_end == std::string_view::npos ? std::nullopt : parse_size(start.substr(0, line_end));
  if (!size || !is_binary(start.substr(line_end + 1), *size)) return read_text(std::move(bytes));
  try {
    return read_binary(bytes, *size, line_end + 1);
  } catch (const ContentError& error) {
    fail_at(bytes.name(), 0, error.what());
  }
}

}  // namespace rwne
