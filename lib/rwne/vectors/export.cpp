#include "rwne/vectors/export.h"

#include <fmt/ranges.h>

#include <bit>
#include <charconv>

#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/text.h"
#include "rwne/vectors/torchscript.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

static_assert(std::endian::native == std::endian::little, "the binary formats are written as they lie in memory");

std::string_view raw_bytes(std::span<const float> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

// The shortest text that reads back as the same float.
void write_numbers(AtomicFile& file, std::span<const float> values, char separator) {
  for (const float& value : values) {
    char text[32];
    char* end = std::to_chars(text, text + sizeof text - 1, value).ptr;
    *end = &value == &values.back() ? '\n' : separator;
    file.write({text, end + 1});
  }
}

void write_name(AtomicFile& file, std::string_view name, bool escape_spaces, Exported& exported) {
  const std::string escaped = percent_escape(name, escape_spaces);
  exported.escaped_names += escaped != name ? 1 : 0;
  file.write(escaped);
}

void write_word2vec(const Vectors& vectors, bool binary, AtomicFile& file, Exported& exported) {
  const ConstRows rows = vectors.values.view();
  file.write(fmt::format("{} {}\n", rows.rows, rows.columns));
  for (std::size_t row = 0; row < rows.rows; ++row) {
    write_name(file, vectors.names[row], true, exported);
    file.write(" ");
    if (binary) {
      file.write(raw_bytes(rows.row(row)));
      file.write("\n");
    } else {
      write_numbers(file, rows.row(row), ' ');
    }
  }
}

void write_npy(ConstRows rows, AtomicFile& file) {
  // Version 1.0: magic, version, the length of the dict, then the dict, padded so that the data is aligned.
  using namespace std::string_view_literals;
  constexpr char kDictBytes = 118;
  const std::string dict =
      fmt::format("{{'descr': '<f4', 'fortran_order': False, 'shape': ({}, {}), }}", rows.rows, rows.columns);
  file.write(fmt::format("{}{}{}{:<{}}\n", "\x93NUMPY\1\0"sv, kDictBytes, '\0', dict, int{kDictBytes} - 1));
  file.write(raw_bytes(rows.values()));
}

}  // namespace

Exported export_vectors(const Vectors& vectors, const std::string& format, const fs::path& path, const Config& config) {
  if (!contains(kExportFormats, format))
    throw InputError("unknown format {}; choose one of {}", quote(format), fmt::join(kExportFormats, ", "));
  Exported exported{{path}, 0};
  if (format == "torchscript") {
    export_torchscript(vectors, config, path);
    return exported;
  }
  AtomicFile file(path);
  if (format.starts_with("word2vec")) {
    write_word2vec(vectors, format == "word2vec-binary", file, exported);
    file.commit();
    return exported;
  }

  if (is_stream(path))
    throw InputError("the format {} writes the names to a second file; give --output a file name", format);
  const bool is_npy = format == "npy";
  // Only the format's own ending is dropped, so that v.1 and v.2 do not share one file of names.
  const fs::path stem = path.extension() == "." + format ? fs::path(path).replace_extension() : path;
  exported.files.emplace_back(stem.string() + (is_npy ? ".names.txt" : ".metadata.tsv"));
  AtomicFile names(exported.files.back());
  const ConstRows rows = vectors.values.view();
  if (is_npy) write_npy(rows, file);
  for (std::size_t row = 0; row < rows.rows; ++row) {
    if (!is_npy) write_numbers(file, rows.row(row), '\t');
    write_name(names, vectors.names[row], false, exported);  // The Embedding Projector wants no header over one column.
    names.write("\n");
  }
  names.finish();
  file.commit();
  names.commit();
  return exported;
}

}  // namespace rwne
