#include "rwne/vectors/read_vectors.h"

#include <cmath>
#include <limits>

#include "rwne/input/formats/numpy_array.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/nodes/label_table.h"
#include "rwne/input/open_text.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/limits.h"
#include "rwne/support/table_writer.h"
#include "rwne/support/text.h"
#include "rwne/vectors/onnx.h"
#include "rwne/vectors/read_word2vec.h"

namespace rwne {
namespace {

void add_new_name(Names& names, std::string_view name) {
  const std::size_t row = names.size();
  if (names.add(name) != row) throw ContentError("{} has a second vector; keep one", quote(name));
}

float finite_float(double value) {
  if (!(std::abs(value) <= std::numeric_limits<float>::max()))
    throw ContentError("{} is no finite number; train the vectors again", value);
  return static_cast<float>(value);
}

bool has_names_beside(const std::string& file, const std::string& format) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(names_file_beside(file, format), ignored);
}

Names names_for(const std::string& file, const std::string& format, std::size_t rows) {
  Names names;
  if (!has_names_beside(file, format)) {
    for (std::size_t row = 0; row < rows; ++row) names.add(std::to_string(row));
    return names;
  }
  TextSource text(ByteSource(names_file_beside(file, format)), "");
  for (std::string_view line; text.next_line(line);) add_new_name(names, percent_unescape(line));
  if (names.size() != rows)
    throw ContentError("there are {} vectors, but {} names in {}; export both again", rows, names.size(), text.name());
  return names;
}

Vectors read_vector_array(ByteSource& bytes) {
  const NumpyMatrix matrix(bytes);
  if (matrix.dense() == nullptr || matrix.rows() == 0)
    throw ContentError("this holds no dense array of vectors; save one with numpy.save");
  Vectors vectors{names_for(bytes.name(), "npy", matrix.rows()), Matrix(matrix.rows(), matrix.columns())};
  matrix.for_each_nonzero(
      [&](std::size_t row, std::size_t column, double value) { vectors.values[row][column] = finite_float(value); });
  return vectors;
}

// Text above numbers; or the numbers 0, 1, 2, as pandas names columns.
bool heads_vectors(std::span<const Row> rows) {
  const Row& first = rows[0];
  if (first[0].empty() || !std::all_of(first.begin() + 1, first.end(), looks_numeric)) return true;
  bool counts = first.size() > 2 && rows.size() > 1 && !Cells(rows.subspan(1), 1).whole_numbers();
  for (std::size_t i = 2; i < first.size(); ++i)
    counts &= parse_count(first[i]) == parse_count(first[i - 1]).value_or(UINT32_MAX) + 1;
  return counts;
}

// pandas puts its index in front of the column that has the names.
bool starts_with_index(std::span<const Row> rows) {
  const Row& header = rows[0];
  const auto body = rows.subspan(1);
  if (header.size() < 3 || !is_index_name(header[0]) || header_word(header[0]) == "id") return false;
  const bool is_named_so = !node_columns({header[1]}).empty() || names_kind_of_node(header[1]);
  return Cells(body, 0).whole_numbers() && (is_named_so || !Cells(body, 1).all(looks_numeric));
}

Vectors read_vector_table(TextSource& text) {
  Table table(text, TableOptions::literal("auto", "none"));
  const bool is_stated = text.stated_header() == true;
  while (!is_stated && table.sample().size() > 1 &&
         (table.sample()[0][0].starts_with("# ") ||
          (table.sample()[0].size() == 1 && !looks_numeric(table.sample()[0][0]))))
    table.skip_first_row("title");
  if (table.sample().empty()) throw ContentError("no vectors; give rows of a name and its numbers");
  const bool is_named_node = is_stated && table.sample()[0][0] == "node";
  const bool names_apart = !is_stated && has_names_beside(text.name(), "tsv");
  const std::size_t name_column = !names_apart && starts_with_index(table.sample()) ? 1 : 0;
  if (is_stated || (!names_apart && heads_vectors(table.sample()))) table.skip_first_row("header");
  const Cells first(table.sample(), 0);
  const std::size_t skipped =
      names_apart || (!is_named_node && first.all(looks_numeric) && first.most(looks_like_fraction)) ? 0
                                                                                                     : name_column + 1;
  WeightParser numbers(table.separator().text == ";" ? "auto" : ".");
  for (const Row& row : table.sample())
    std::for_each(row.begin() + static_cast<std::ptrdiff_t>(std::min(skipped, row.size())), row.end(),
                  [&](const std::string& cell) { numbers.learn(cell); });

  Vectors vectors;
  std::vector<float> values;
  std::size_t dim = 0;
  while (table.next()) {
    if (values.empty()) dim = table.fields().size() - skipped;
    if (dim == 0 || table.fields().size() != skipped + dim)
      throw ContentError("expected {}{} numbers; correct the row", skipped > 0 ? "a name and " : "",
                         std::max<std::size_t>(dim, 1));
    const std::string_view name = table.field(name_column);
    if (skipped > 0) add_new_name(vectors.names, is_stated ? name : without_formula_guard(name));
    for (const std::string_view cell : std::span(table.fields()).subspan(skipped)) {
      if (!looks_numeric(cell)) throw ContentError("{} is no number; correct it", quote(cell));
      values.push_back(finite_float(numbers.parse(cell)));
    }
  }
  if (values.empty()) throw ContentError("no vectors; give rows of a name and its numbers");
  if (skipped == 0) vectors.names = names_for(text.name(), "tsv", values.size() / dim);
  vectors.values = Matrix(vectors.names.size(), dim);
  std::copy(values.begin(), values.end(), vectors.values[0]);
  return vectors;
}

// Its first line is two counts.
bool opens_word2vec(std::string_view start) {
  std::string line;
  for (const char c : start.substr(0, 200)) {
    if (c == '\n' || c == '\r') {
      if (!trim(line).empty()) break;
    } else if (static_cast<signed char>(c) > 0) {
      line += is_blank(c) ? ' ' : c;
    }
  }
  const std::string_view counts = trim(line);
  return has(counts, " ") && parse_count(counts.substr(0, counts.find(' '))) &&
         parse_count(trim(counts.substr(counts.find(' '))));
}

}  // namespace

std::filesystem::path names_file_beside(const std::filesystem::path& path, const std::string& format) {
  // Only the format's own ending is dropped, so that v.1 and v.2 do not share one file of names.
  const std::filesystem::path stem =
      path.extension() == "." + format ? std::filesystem::path(path).replace_extension() : path;
  return stem.string() + (format == "npy" ? ".names.txt" : ".metadata.tsv");
}

Vectors read_vectors(ByteSource bytes) {
  if (is_onnx_export(bytes.peek())) return read_onnx(std::move(bytes));
  if (opens_word2vec(bytes.peek())) return read_word2vec(std::move(bytes));
  if (bytes.peek().starts_with("\\set ON_ERROR_STOP"))
    fail_at(bytes.name(), 0, "this is a script for psql; give the run folder, or export another format");
  try {
    if (NumpyMatrix::opens(bytes)) return read_vector_array(bytes);
  } catch (const ContentError& error) {
    fail_at(bytes.name(), 0, error.what());
  }
  TextSource text = open_text(std::move(bytes), "");
  try {
    return read_vector_table(text);
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
}

}  // namespace rwne
