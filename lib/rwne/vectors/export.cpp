#include "rwne/vectors/export.h"

#include <fmt/ranges.h>

#include <bit>
#include <charconv>

#include "rwne/store/run_folder.h"
#include "rwne/store/spare_output.h"
#include "rwne/store/stored_vectors.h"
#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/table_writer.h"
#include "rwne/support/text.h"
#include "rwne/vectors/load.h"
#include "rwne/vectors/onnx.h"
#include "rwne/vectors/read_vectors.h"
#include "rwne/vectors/torchscript.h"
#include "rwne/vectors/vector_source.h"
#include "rwne/vectors/write_parquet.h"
#include "rwne/vectors/write_pgvector.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

static_assert(std::endian::native == std::endian::little, "the binary formats are written as they lie in memory");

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

void write_word2vec(const VectorSource& vectors, bool binary, AtomicFile& file, Exported& exported) {
  file.write(fmt::format("{} {}\n", vectors.names.size(), vectors.dim));
  vectors.for_each([&](std::size_t row, std::span<const float> values) {
    write_name(file, vectors.names[row], true, exported);
    file.write(" ");
    if (!binary) return write_numbers(file, values, ' ');
    file.write(raw_bytes(values));
    file.write("\n");
  });
}

void write_csv(const VectorSource& vectors, AtomicFile& file) {
  file.write("node");
  for (std::size_t column = 0; column < vectors.dim; ++column) file.write(fmt::format(",v{}", column));
  file.write("\n");
  vectors.for_each([&](std::size_t row, std::span<const float> values) {
    file.write(spreadsheet_cell(vectors.names[row], ',') + ',');
    write_numbers(file, values, ',');
  });
}

void write_npy(const VectorSource& vectors, AtomicFile& file) {
  // Version 1.0: magic, version, the length of the dict, then the dict, padded so that the data is aligned.
  using namespace std::string_view_literals;
  constexpr char kDictBytes = 118;
  const std::string dict =
      fmt::format("{{'descr': '<f4', 'fortran_order': False, 'shape': ({}, {}), }}", vectors.names.size(), vectors.dim);
  file.write(fmt::format("{}{}{}{:<{}}\n", "\x93NUMPY\1\0"sv, kDictBytes, '\0', dict, int{kDictBytes} - 1));
  vectors.for_each([&](std::size_t /*row*/, std::span<const float> values) { file.write(raw_bytes(values)); });
}

void write_with_names_apart(const VectorSource& vectors, const std::string& format, const fs::path& path,
                            Exported& exported) {
  if (is_stream(path))
    throw InputError("the format {} writes the names to a second file; give --output a file name", format);
  AtomicFile file(path);
  exported.files.push_back(names_file_beside(path, format));
  AtomicFile names(exported.files.back());
  if (format == "npy") {
    write_npy(vectors, file);
  } else {
    vectors.for_each([&](std::size_t /*row*/, std::span<const float> values) { write_numbers(file, values, '\t'); });
  }
  for (std::size_t row = 0; row < vectors.names.size(); ++row) {
    write_name(names, vectors.names[row], false, exported);  // The Embedding Projector wants no header over one column.
    names.write("\n");
  }
  names.finish();
  file.commit();
  names.commit();
}

}  // namespace

Exported export_source(const VectorSource& vectors, const std::string& format, const fs::path& path,
                       const Config& config, const ExportDetails& details) {
  if (!contains(kExportFormats, format))
    throw InputError("unknown format {}; choose one of {}", quote(format), fmt::join(kExportFormats, ", "));
  if (!details.table.empty() && format != "pgvector")
    throw InputError("only the format pgvector has a table to name, and this is {}", format);
  Exported exported{{path}, 0, vectors.names.size(), vectors.dim};
  if (format == "torchscript") {
    Vectors all{vectors.names, Matrix(vectors.names.size(), vectors.dim)};
    vectors.read(0, all.values.view());
    export_torchscript(all, config, path, details);
    return exported;
  }
  if (format == "npy" || format == "tsv") {
    write_with_names_apart(vectors, format, path, exported);
    return exported;
  }
  if (format == "onnx") {
    exported.files = export_onnx(vectors, path, kMostOnnxBytes, details.predictor.get());
    return exported;
  }
  AtomicFile file(path);
  if (format == "csv") {
    write_csv(vectors, file);
  } else if (format == "parquet") {
    write_parquet(vectors, file);
  } else if (format == "pgvector") {
    write_pgvector(vectors, details, file, exported);
  } else {
    write_word2vec(vectors, format == "word2vec-binary", file, exported);
  }
  file.commit();
  return exported;
}

std::string format_for(const fs::path& path) {
  const std::string extension = lowercase(path.extension().string());
  if (is_one_of(extension, {".npy", ".tsv", ".csv", ".onnx", ".parquet"})) return extension.substr(1);
  if (is_one_of(extension, {".pt", ".pth"})) return "torchscript";
  if (is_one_of(extension, {".txt", ".vec", ".emb"})) return "word2vec";
  if (extension == ".bin") return "word2vec-binary";
  if (extension == ".sql") return "pgvector";
  throw InputError(
      "{} does not say which format to write; end it in .csv, .npy, .onnx, .parquet, .pt, .sql or .txt, or give "
      "--format",
      quote(path.string()));
}

std::vector<fs::path> files_of_export(const fs::path& path, const std::string& format) {
  if (format != "npy" && format != "tsv") return {path};
  return {path, names_file_beside(path, format)};
}

Exported export_vectors(const Vectors& vectors, const std::string& format, const fs::path& path, const Config& config,
                        const ExportDetails& details) {
  if (format == "torchscript" && details.table.empty()) {
    export_torchscript(vectors, config, path, details);  // It spares a copy.
    return {{path}, 0, vectors.names.size(), vectors.values.columns()};
  }
  const auto read = [&](std::size_t first, Rows out) {
    std::copy(vectors.values[first], vectors.values[first + out.rows], out.data);
  };
  return export_source({vectors.names, vectors.values.columns(), read}, format, path, config, details);
}

Exported export_run(const fs::path& run, const std::string& format, const fs::path& path, const Hooks& hooks) {
  const RunFolder folder(run);
  for (const fs::path& file : files_of_export(path, format)) require_spare_output(file, {run});
  ExportDetails details{format == "pgvector" || format == "torchscript" ? folder.kinds() : Kinds()};
  if (format == "onnx" || format == "torchscript") details.predictor = open_predictor(folder, Holding::kMapped);
  if (format == "torchscript") return export_vectors(load_vectors(run, hooks), format, path, folder.config(), details);
  const std::optional<Checkpoint> checkpoint = checkpoint_unless_lost(folder, hooks);
  if (!checkpoint) return export_vectors({folder.names(), copy_final_vectors(folder)}, format, path, {}, details);
  const Names names = folder.names();
  const auto read = [&](std::size_t first, Rows out) { checkpoint->read(checkpoint->vectors_table(), first, out); };
  return export_source({names, checkpoint->vector_columns(), read}, format, path, {}, details);
}

}  // namespace rwne
