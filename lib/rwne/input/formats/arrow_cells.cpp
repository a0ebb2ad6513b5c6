#include "rwne/input/formats/arrow_cells.h"

#include <arrow/array.h>
#include <arrow/extension_type.h>
#include <arrow/scalar.h>
#include <arrow/util/float16.h>

#include <cmath>

#include "rwne/input/table/dates.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string cell_text(const arrow::Array& array, std::int64_t row);

template <typename Value>
Value value_at(const arrow::Array& array, std::int64_t row) {
  return array.data()->GetValues<Value>(1)[row];
}

// 17 for 17.000000000, and 0 for 0E-9.
std::string decimal_text(std::string text) {
  if (text.starts_with("0E")) return "0";
  if (!has(text, ".") || has(text, "E")) return text;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

// Bytes that are no text, such as a UUID's, are written in hexadecimal.
std::string bytes_text(std::string_view bytes, bool may_be_text) {
  if (may_be_text && is_utf8(bytes) && !has(bytes, {"\0", 1})) return std::string(bytes);
  constexpr std::size_t kUuidBytes = 16;
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (bytes.size() == kUuidBytes && i >= 4 && i <= 10 && i % 2 == 0) text += '-';
    text += fmt::format("{:02x}", static_cast<unsigned char>(bytes[i]));
  }
  return text;
}

std::string timestamp_text(const arrow::Array& array, std::int64_t row) {
  const auto unit = static_cast<const arrow::TimestampType&>(*array.type()).unit();
  const double per_second = std::pow(1000, static_cast<int>(unit));  // The units count from seconds.
  return date_text(static_cast<double>(value_at<std::int64_t>(array, row)) / per_second).value_or("");
}

// As JSON, which is how a list stands in a cell of CSV.
template <typename List>
std::string list_text(const arrow::Array& array, std::int64_t row) {
  const auto& list = static_cast<const List&>(array);
  std::string text = "[";
  for (std::int64_t i = 0; i < list.value_length(row) && text.size() <= limits::kLineBytes; ++i) {
    const std::string item = cell_text(*list.values(), list.value_offset(row) + i);
    if (item.empty()) continue;
    if (text.size() > 1) text += ',';
    text += parse_number(item) ? item : '"' + item + '"';
  }
  return text + ']';
}

std::string cell_text(const arrow::Array& array, std::int64_t row) {
  using arrow::Type;
  if (array.IsNull(row)) return "";
  switch (array.type_id()) {
    case Type::INT64: return fmt::format_int(value_at<std::int64_t>(array, row)).str();
    case Type::INT32: return fmt::format_int(value_at<std::int32_t>(array, row)).str();
    case Type::INT16: return fmt::format_int(value_at<std::int16_t>(array, row)).str();
    case Type::INT8: return fmt::format_int(value_at<std::int8_t>(array, row)).str();
    case Type::UINT64: return fmt::format_int(value_at<std::uint64_t>(array, row)).str();
    case Type::UINT32: return fmt::format_int(value_at<std::uint32_t>(array, row)).str();
    case Type::UINT16: return fmt::format_int(value_at<std::uint16_t>(array, row)).str();
    case Type::UINT8: return fmt::format_int(value_at<std::uint8_t>(array, row)).str();
    case Type::BOOL: return static_cast<const arrow::BooleanArray&>(array).Value(row) ? "true" : "false";
    case Type::DOUBLE: return number_text(value_at<double>(array, row));
    case Type::FLOAT: return float_text(value_at<float>(array, row));
    case Type::HALF_FLOAT:
      return float_text(arrow::util::Float16::FromBits(value_at<std::uint16_t>(array, row)).ToFloat());
    case Type::STRING:
    case Type::BINARY: return bytes_text(static_cast<const arrow::BinaryArray&>(array).GetView(row), true);
    case Type::LARGE_STRING:
    case Type::LARGE_BINARY: return bytes_text(static_cast<const arrow::LargeBinaryArray&>(array).GetView(row), true);
    case Type::STRING_VIEW:
    case Type::BINARY_VIEW: return bytes_text(static_cast<const arrow::BinaryViewArray&>(array).GetView(row), true);
    case Type::FIXED_SIZE_BINARY:
      return bytes_text(static_cast<const arrow::FixedSizeBinaryArray&>(array).GetView(row), false);
    case Type::TIMESTAMP: return timestamp_text(array, row);
    case Type::DATE32: return date_text(kSecondsInDay * value_at<std::int32_t>(array, row)).value_or("");
    case Type::LIST: return list_text<arrow::ListArray>(array, row);
    case Type::LARGE_LIST: return list_text<arrow::LargeListArray>(array, row);
    case Type::DICTIONARY: {
      const auto& coded = static_cast<const arrow::DictionaryArray&>(array);
      return cell_text(*coded.dictionary(), coded.GetValueIndex(row));
    }
    case Type::EXTENSION: return cell_text(*static_cast<const arrow::ExtensionArray&>(array).storage(), row);
    default: break;
  }
  // Decimals, times of day and the rarer kinds, by Arrow's slower and general way.
  const auto scalar = array.GetScalar(row);
  if (!scalar.ok()) throw ContentError("a column of {} cannot be read; leave it out", array.type()->ToString());
  return arrow::is_decimal(array.type_id()) ? decimal_text((*scalar)->ToString()) : (*scalar)->ToString();
}

}  // namespace

void append_column_names(const arrow::Field& field, const std::string& path, std::vector<std::string>& names) {
  const arrow::DataType& type = *field.type();
  const std::string name = path + field.name();
  if (type.id() == arrow::Type::STRUCT) {
    for (const auto& inner : type.fields()) append_column_names(*inner, name + ".", names);
  } else if (type.id() == arrow::Type::FIXED_SIZE_LIST) {
    const std::int32_t size = static_cast<const arrow::FixedSizeListType&>(type).list_size();
    if (size < 0 || names.size() + static_cast<std::size_t>(size) > limits::kParquetColumns)
      throw ContentError("more columns than the limit of {}; keep those that you need", limits::kParquetColumns);
    for (std::int32_t place = 0; place < size; ++place) names.push_back(fmt::format("{}.{}", name, place));
  } else {
    names.push_back(name);
  }
}

void append_cells(const arrow::Array& array, std::int64_t row, std::vector<std::string>& cells) {
  const std::size_t first = cells.size();
  if (array.type_id() == arrow::Type::STRUCT) {
    for (const auto& inner : static_cast<const arrow::StructArray&>(array).fields()) append_cells(*inner, row, cells);
  } else if (array.type_id() == arrow::Type::FIXED_SIZE_LIST) {
    const auto& list = static_cast<const arrow::FixedSizeListArray&>(array);
    for (std::int64_t i = 0; i < list.value_length(); ++i)
      cells.push_back(cell_text(*list.values(), list.value_offset(row) + i));
  } else {
    cells.push_back(cell_text(array, row));
    return;
  }
  if (array.IsNull(row)) std::fill(cells.begin() + static_cast<std::ptrdiff_t>(first), cells.end(), "");
}

}  // namespace rwne
