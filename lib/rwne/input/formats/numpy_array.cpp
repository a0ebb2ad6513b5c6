#include "rwne/input/formats/numpy_array.h"

#include <bit>
#include <cmath>

#include "rwne/input/table/numbers.h"
#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

[[noreturn]] void fail_damaged_array() { throw ContentError("the NumPy data is damaged or cut short; save it again"); }

// What follows 'key': in the header's Python dict.
std::string_view header_value(std::string_view header, std::string_view key) {
  const std::string quoted = fmt::format("'{}':", key);
  const std::size_t at = header.find(quoted);
  if (at == std::string_view::npos) fail_damaged_array();
  return trim(header.substr(at + quoted.size()));
}

double half_float(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<double>(bits & 1023);
  double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 31) size = fraction == 0 ? INFINITY : NAN;
  return bits >> 15 != 0 ? -size : size;
}

std::size_t index_below(double value, std::size_t bound) {
  if (!(value >= 0 && value < static_cast<double>(bound))) fail_damaged_array();
  return static_cast<std::size_t>(value);
}

}  // namespace

NumpyArray::NumpyArray(std::string bytes) : bytes_(std::move(bytes)) {
  if (!opens(bytes_) || bytes_.size() < 12) fail_damaged_array();
  const std::size_t length_bytes = bytes_[6] == 1 ? 2 : 4;
  const std::size_t length = bits_at(bytes_.data() + 8, length_bytes);
  start_ = 8 + length_bytes + length;
  if (start_ > bytes_.size()) fail_damaged_array();
  parse_header(std::string_view(bytes_).substr(8 + length_bytes, length));
  if (rows_ * columns_ > (bytes_.size() - start_) / item_bytes_) fail_damaged_array();
}

void NumpyArray::parse_header(std::string_view header) {
  std::string_view type = header_value(header, "descr");
  type = type.substr(0, type.find('\'', 1));
  kind_ = type.size() > 3 ? type[2] : '?';
  item_bytes_ =
      std::min<std::uint64_t>(parse_count(type.substr(std::min<std::size_t>(3, type.size()))).value_or(0), 1 << 20) *
      (kind_ == 'U' ? 4 : 1);
  const bool is_whole = has("iub", {&kind_, 1}) && std::has_single_bit(item_bytes_) && item_bytes_ <= 8;
  const bool is_float = kind_ == 'f' && (item_bytes_ == 2 || item_bytes_ == 4 || item_bytes_ == 8);
  if (!is_whole && !is_float && !(holds_text() && item_bytes_ > 0)) {
    throw ContentError(
        "the array holds Python objects, records or complex numbers; save it with astype(float) or astype(str)");
  }
  big_endian_ = type[1] == '>';
  by_column_ = header_value(header, "fortran_order").starts_with("True");
  std::string_view shape = header_value(header, "shape");
  if (!shape.starts_with('(')) fail_damaged_array();
  std::vector<std::uint64_t> sizes;
  for (std::string_view size : split(shape.substr(1, shape.find(')') - 1), ',')) {
    size = trim(size.substr(0, size.find('L')));  // Python 2 marks long integers.
    if (!size.empty()) sizes.push_back(parse_count(size).value_or(UINT64_MAX));
    if (!size.empty() && sizes.back() > UINT32_MAX) fail_damaged_array();
  }
  if (sizes.size() > 2) throw ContentError("the array has {} dimensions; save a matrix", sizes.size());
  sizes.resize(2, 1);
  rows_ = sizes[0];
  columns_ = sizes[1];
  if (rows_ * columns_ == 0) rows_ = 0;
}

const char* NumpyArray::cell(std::size_t row, std::size_t column) const {
  if (row >= rows_ || column >= columns_) fail_damaged_array();
  return bytes_.data() + start_ + item_bytes_ * (by_column_ ? column * rows_ + row : row * columns_ + column);
}

std::uint64_t NumpyArray::bits_at(const char* place, std::size_t bytes) const {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < bytes; ++i)
    bits = bits << 8 | static_cast<unsigned char>(place[big_endian_ ? i : bytes - 1 - i]);
  return bits;
}

double NumpyArray::number(std::size_t row, std::size_t column) const {
  if (holds_text()) {
    const auto value = parse_number(name(row, column));
    if (!value) throw ContentError("{} in the array is no number; correct it", quote(name(row, column)));
    return *value;
  }
  const std::uint64_t bits = bits_at(cell(row, column), item_bytes_);
  const std::size_t unused = 64 - 8 * item_bytes_;
  if (kind_ == 'i') return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
  if (kind_ != 'f') return static_cast<double>(bits);
  if (item_bytes_ == 2) return half_float(bits);
  return item_bytes_ == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
}

std::string NumpyArray::name(std::size_t row, std::size_t column) const {
  const char* place = cell(row, column);
  if (holds_text()) {
    std::string text(place, kind_ == 'S' ? item_bytes_ : 0);
    for (std::size_t i = 0; kind_ == 'U' && i < item_bytes_; i += 4)
      append_utf8(text, static_cast<char32_t>(bits_at(place + i, 4) & 0x1FFFFF));
    return text.substr(0, text.find('\0'));
  }
  // Ids of 64 bits do not survive a double.
  if (kind_ == 'u') return std::to_string(bits_at(place, item_bytes_));
  if (kind_ == 'i' && item_bytes_ == 8) return std::to_string(static_cast<std::int64_t>(bits_at(place, 8)));
  const double value = number(row, column);
  if (std::floor(value) != value || std::abs(value) > 0x1p53)
    throw ContentError("{} is no node's id; save ids as whole numbers", value);
  return std::to_string(static_cast<std::int64_t>(value));
}

std::string NumpyArray::cell_text(std::size_t row, std::size_t column) const {
  if (kind_ != 'f') return name(row, column);
  const double value = number(row, column);
  const bool may_be_rounded_id = item_bytes_ == 4 && std::floor(value) == value;
  return may_be_rounded_id ? float_text(static_cast<float>(value)) : number_text(value);
}

bool NumpyMatrix::opens(ByteSource& bytes) {
  if (bytes.bundle() == nullptr) return NumpyArray::opens(bytes.peek());
  const auto& members = bytes.bundle()->members();
  return std::all_of(members.begin(), members.end(),
                     [](const std::string& member) { return member.ends_with(".npy"); });
}

NumpyMatrix::NumpyMatrix(ByteSource& bytes) {
  if (bytes.parts().size() > 1) throw ContentError("{}", kMatrixInParts);
  Archive* archive = bytes.bundle();
  const auto holds = [&](const std::string& name) { return contains(archive->members(), name + ".npy"); };
  const auto load = [&](const std::string& name) { return NumpyArray(archive->read_member(name + ".npy", SIZE_MAX)); };
  if (archive == nullptr || archive->members().size() == 1) {
    values_ = NumpyArray(archive == nullptr ? bytes.read_all() : archive->read_member(archive->members()[0], SIZE_MAX));
    rows_ = values_.rows();
    columns_ = values_.columns();
    return;
  }
  layout_ = holds("format") ? load("format").name(0) : "";
  if (!is_one_of(layout_, {"csr", "csc", "coo"})) {
    throw ContentError(
        "this .npz holds several arrays, and no CSR, CSC or COO matrix; save one with numpy.save, or with "
        "scipy.sparse.save_npz(FILE, matrix.tocsr())");
  }
  const NumpyArray shape = load("shape");
  rows_ = index_below(shape.number(0), limits::kNodes);
  columns_ = index_below(shape.number(1), limits::kNodes);
  values_ = load("data");
  major_ = load(layout_ == "coo" ? "row" : "indptr");
  minor_ = load(layout_ == "coo" ? "col" : "indices");
}

void NumpyMatrix::for_each_nonzero(const std::function<void(std::size_t, std::size_t, double)>& visit) const {
  const auto offer = [&](double row, double column, double value) {
    if (value != 0) visit(index_below(row, rows_), index_below(column, columns_), value);
  };
  if (layout_.empty()) {
    for (std::size_t row = 0; row < rows_; ++row) {
      for (std::size_t column = 0; column < columns_; ++column)
        offer(static_cast<double>(row), static_cast<double>(column), values_.number(row, column));
    }
    return;
  }
  std::size_t major = 0;
  for (std::size_t i = 0; i < values_.rows(); ++i) {
    while (layout_ != "coo" && major_.number(major + 1) <= static_cast<double>(i)) ++major;
    if (layout_ == "coo") offer(major_.number(i), minor_.number(i), values_.number(i));
    if (layout_ == "csr") offer(static_cast<double>(major), minor_.number(i), values_.number(i));
    if (layout_ == "csc") offer(minor_.number(i), static_cast<double>(major), values_.number(i));
  }
}

}  // namespace rwne
