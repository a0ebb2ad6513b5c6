#include "rwne/vectors/write_parquet.h"

#include <arrow/array.h>
#include <arrow/array/builder_binary.h>
#include <arrow/io/interfaces.h>
#include <arrow/table.h>
#include <parquet/arrow/writer.h>

#include "rwne/support/error.h"

namespace rwne {
namespace {

class ParquetSink : public arrow::io::OutputStream {
 public:
  explicit ParquetSink(AtomicFile& file) : file_(file) {}

  using arrow::io::OutputStream::Write;
  arrow::Status Write(const void* data, std::int64_t bytes) override {
    file_.write_or_defer({static_cast<const char*>(data), static_cast<std::size_t>(bytes)});
    written_ += bytes;
    return arrow::Status::OK();
  }
  arrow::Result<std::int64_t> Tell() const override { return written_; }
  arrow::Status Close() override { return arrow::Status::OK(); }
  bool closed() const override { return false; }

 private:
  AtomicFile& file_;
  std::int64_t written_ = 0;
};

arrow::Status write_row_groups(const VectorSource& vectors, AtomicFile& file) {
  constexpr std::size_t kValuesInGroup = std::size_t{1} << 22;
  arrow::MemoryPool* pool = arrow::system_memory_pool();
  const auto vector_type = arrow::fixed_size_list(arrow::float32(), static_cast<std::int32_t>(vectors.dim));
  const auto schema = arrow::schema({arrow::field("node", arrow::utf8()), arrow::field("vector", vector_type)});
  // Trained numbers neither repeat nor pack.
  const auto pages =
      parquet::WriterProperties::Builder().memory_pool(pool)->disable_dictionary()->enable_page_checksum()->build();
  const auto columns = parquet::ArrowWriterProperties::Builder().store_schema()->build();
  ARROW_ASSIGN_OR_RAISE(const auto writer, parquet::arrow::FileWriter::Open(
                                               *schema, pool, std::make_shared<ParquetSink>(file), pages, columns));

  const std::size_t nodes = vectors.names.size();
  Matrix block(std::min(nodes, kValuesInGroup / vectors.dim + 1), vectors.dim);
  for (std::size_t first = 0; first < nodes; first += block.rows()) {
    const Rows rows = block.view().slice(0, std::min(block.rows(), nodes - first));
    vectors.read(first, rows);
    arrow::StringBuilder name_builder(pool);
    for (std::size_t i = 0; i < rows.rows; ++i) ARROW_RETURN_NOT_OK(name_builder.Append(vectors.names[first + i]));
    ARROW_ASSIGN_OR_RAISE(const auto names, name_builder.Finish());
    const auto count = static_cast<std::int64_t>(rows.rows * vectors.dim);
    const auto values = std::make_shared<arrow::FloatArray>(count, arrow::Buffer::Wrap(rows.data, count));
    const auto lists = std::make_shared<arrow::FixedSizeListArray>(vector_type, names->length(), values);
    ARROW_RETURN_NOT_OK(writer->WriteTable(*arrow::Table::Make(schema, {names, lists}), names->length()));
  }
  return writer->Close();
}

void write_by_arrow(const VectorSource& vectors, AtomicFile& file) {
  const arrow::Status status = write_row_groups(vectors, file);
  if (!status.ok()) throw Error("cannot write Parquet: {}", status.ToString());
}

}  // namespace

RWNE_PROVIDE(write_parquet, write_by_arrow);

}  // namespace rwne
