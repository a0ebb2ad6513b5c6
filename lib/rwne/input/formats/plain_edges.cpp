#include "rwne/input/formats/plain_edges.h"

#include <cmath>

#include "rwne/support/mapped_file.h"
#include "rwne/support/matrix.h"
#include "rwne/support/text.h"
#include "rwne/support/thread_pool.h"

namespace rwne {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{1} << 20;
constexpr std::uint32_t kNoNumber = UINT32_MAX;
constexpr std::size_t kLongestField = 255;

// A name in its chunk, with its value if it is a whole number in its usual spelling.
struct PlainName {
  std::uint32_t number;
  std::uint32_t offset : 24;
  std::uint32_t length : 8;
};

struct Chunk {
  std::string_view text;
  std::vector<PlainName> ends;  // Each line's source, then its target.
  std::vector<double> weights;
  bool is_all_plain = false;

  std::string_view name(PlainName end) const { return text.substr(end.offset, end.length); }
};

constexpr std::array<bool, 256> kPlainBytes = [] {
  std::array<bool, 256> plain{};
  for (int c = 0; c < 128; ++c)
    plain[c] = is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.';
  return plain;
}();

class ChunkParser {
 public:
  ChunkParser(char separator, const Table& table, const PlainRows& rows)
      : separator_(separator),
        has_decimal_point_(rows.has_decimal_point),
        columns_(rows.columns),
        ids_(rows.ids),
        width_(table.fields().size()),
        header_(table.typed_header()) {}

  void parse(Chunk& chunk) const {
    chunk.ends.clear();
    chunk.weights.clear();
    std::size_t at = 0;
    while (at < chunk.text.size() && parse_line(chunk, at)) {
    }
    chunk.is_all_plain = at == chunk.text.size();
  }

 private:
  // A chunk ends with a line end, so no scan passes it.
  static PlainName parse_field(const char* text, std::size_t& at) {
    const std::size_t start = at;
    std::uint32_t number = 0;
    for (; is_digit(text[at]); ++at) number = 10 * number + static_cast<std::uint32_t>(text[at] - '0');
    const std::size_t digits = at - start;
    while (kPlainBytes[static_cast<unsigned char>(text[at])]) ++at;
    const std::size_t length = at - start;
    const bool is_number = digits == length && length <= 9 && (text[start] != '0' || length == 1);
    return {is_number ? number : kNoNumber, static_cast<std::uint32_t>(start),
            static_cast<std::uint32_t>(length <= kLongestField ? length : 0)};
  }

  bool parse_line(Chunk& chunk, std::size_t& line_start) const {
    const char* text = chunk.text.data();
    std::size_t at = line_start;
    std::array<PlainName, 2> ends{};
    std::optional<double> weight;
    for (std::size_t column = 0; column < width_; ++column, ++at) {
      const PlainName field = parse_field(text, at);
      const bool is_last = column + 1 == width_;
      if (is_last && text[at] == '\r') ++at;
      if (field.length == 0 || text[at] != (is_last ? '\n' : separator_)) return false;
      if (column == 0 && contains(header_, chunk.name(field))) return false;
      if (column == columns_.source) ends[0] = field;
      if (column == columns_.target) ends[1] = field;
      // A point may still turn out to mark thousands.
      if (column == columns_.weight && field.number != kNoNumber) weight = field.number;
      if (column == columns_.weight && !weight && has_decimal_point_) weight = parse_number(chunk.name(field));
    }
    if (columns_.weight && !std::isfinite(weight.value_or(NAN))) return false;
    if (ends[0].number == kNoNumber && is_total(chunk.name(ends[0]))) return false;
    for (const std::size_t side : {0, 1}) {
      if (ends[side].number == kNoNumber && !ids_[side].keeps(chunk.name(ends[side]))) return false;
    }
    chunk.ends.push_back(ends[0]);
    chunk.ends.push_back(ends[1]);
    if (weight) chunk.weights.push_back(*weight);
    line_start = at;
    return true;
  }

  char separator_;
  bool has_decimal_point_;
  const EdgeColumns& columns_;
  const std::array<IdColumn, 2>& ids_;
  std::size_t width_;
  const Row& header_;
};

// Numbers the nodes in the file's order. A whole number finds its node in an array, with no hashing.
class ChunkAdder {
 public:
  ChunkAdder(GraphBuilder& builder, std::size_t file_bytes) : builder_(builder), most_numbers_(file_bytes / 8) {}

  void add(const Chunk& chunk) {
    constexpr std::size_t kAhead = 16;
    for (std::size_t i = 0; i < chunk.ends.size(); i += 2) {
      if (i + 2 * kAhead < chunk.ends.size()) {
        for (const std::uint8_t side : {0, 1}) {
          __builtin_prefetch(known_node(chunk.ends[i + 2 * kAhead + side], side));
          const NodeId* known = known_node(chunk.ends[i + kAhead + side], side);
          if (known == nullptr || *known == 0) builder_.names().prefetch(chunk.name(chunk.ends[i + kAhead + side]));
          const PlainName soon = chunk.ends[i + kAhead / 2 + side];
          if (soon.number >= most_numbers_) builder_.names().prefetch_text(chunk.name(soon));
        }
      }
      const Edge edge{node_of(chunk, chunk.ends[i], 0), node_of(chunk, chunk.ends[i + 1], 1)};
      builder_.add_edge(edge, chunk.weights.empty() ? std::nullopt : std::optional(chunk.weights[i / 2]),
                        Direction::kUnstated);
    }
  }

 private:
  // One more than the node of this number, or 0 if it has not come yet. Null for other names.
  NodeId* known_node(PlainName name, std::uint8_t side) {
    if (name.number >= most_numbers_) return nullptr;
    return reinterpret_cast<NodeId*>(nodes_[builder_.has_sides() ? side : 0]) + name.number;
  }

  NodeId node_of(const Chunk& chunk, PlainName name, std::uint8_t side) {
    NodeId* known = known_node(name, side);
    if (known != nullptr && *known != 0) return *known - 1;
    const NodeId node = builder_.add_end(chunk.name(name), side);
    if (known != nullptr) *known = node + 1;
    return node;
  }

  GraphBuilder& builder_;
  std::size_t most_numbers_;
  Matrix nodes_{builder_.has_sides() ? 2U : 1U,
                most_numbers_};  // For its zero pages, which take no memory until written.
};

// Where the line after `lines` lines starts; npos if a lone carriage return ends any of them.
std::size_t offset_after(std::string_view bytes, std::uint64_t lines) {
  std::size_t at = 0;
  for (; lines > 0; --lines) {
    at = bytes.find_first_of("\r\n", at);
    if (at != std::string_view::npos && bytes[at] == '\r') ++at;
    if (at >= bytes.size() || bytes[at] != '\n') return std::string_view::npos;
    ++at;
  }
  return at;
}

}  // namespace

PlainLines read_plain_edges(const TextSource& text, const Table& table, const PlainRows& rows, ReadContext& context) {
  const Separator& separator = table.separator();
  const bool is_blank = separator.kind == Separator::Kind::kWhitespace;
  const bool is_mark = separator.text.size() == 1 && !kPlainBytes[static_cast<unsigned char>(separator.text[0])];
  if (!text.is_plain_file() || !(is_blank || is_mark) || context.options.comments != "auto") return {};
  const MappedFile file(text.name());
  const std::string_view bytes = file.bytes();
  std::size_t at = offset_after(bytes, text.line_number());
  if (at == std::string_view::npos || bytes.size() - at < kChunkBytes) return {};

  const std::string_view first_chunk = bytes.substr(at, kChunkBytes);
  const auto lines_in_chunk = static_cast<std::size_t>(std::count(first_chunk.begin(), first_chunk.end(), '\n'));
  constexpr std::size_t kShortLine = 8;  // The first lines may be far shorter than the others.
  context.builder.reserve(std::min(lines_in_chunk * (bytes.size() / kChunkBytes + 1), bytes.size() / kShortLine));
  const ChunkParser parser(is_blank ? ' ' : separator.text[0], table, rows);
  ChunkAdder adder(context.builder, bytes.size());
  ThreadPool pool(context.threads);
  // While one task adds the chunks of the last wave in order, the others parse the next wave.
  std::vector<Chunk> parsed;
  std::vector<Chunk> parsing;
  PlainLines done;
  bool is_plain = true;
  do {
    file.release(parsed.empty() ? 0 : static_cast<std::size_t>(parsed[0].text.data() - bytes.data()));
    parsing.resize(4 * static_cast<std::size_t>(context.threads));
    for (Chunk& chunk : parsing) {
      chunk.text = bytes.substr(at, bytes.substr(at, kChunkBytes).rfind('\n') + 1);
      at += chunk.text.size();
    }
    pool.for_each(1 + parsing.size(), [&](std::size_t task) {
      if (task > 0) return parser.parse(parsing[task - 1]);
      for (std::size_t i = 0; i < parsed.size() && is_plain; ++i) {
        adder.add(parsed[i]);
        done.lines += parsed[i].ends.size() / 2;
        is_plain = parsed[i].is_all_plain;
      }
    });
    parsed.swap(parsing);
  } while (is_plain && !parsed[0].text.empty());
  done.reached_end = is_plain && at == bytes.size();
  return done;
}

}  // namespace rwne
