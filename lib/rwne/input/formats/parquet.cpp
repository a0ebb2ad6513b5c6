#include "rwne/input/formats/parquet.h"

#include <arrow/io/file.h>
#include <arrow/io/memory.h>
#include <arrow/memory_pool.h>
#include <arrow/record_batch.h>
#include <arrow/type.h>
#include <arrow/type_traits.h>
#include <arrow/util/key_value_metadata.h>
#include <parquet/arrow/reader.h>
#include <parquet/exception.h>

#include <nlohmann/json.hpp>

#include "rwne/input/formats/arrow_cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

// What pandas notes of a data frame's index. It stores a range as three numbers, and any other index as last columns.
struct FrameIndex {
  explicit FrameIndex(const arrow::Schema& schema) {
    const std::string text = schema.HasMetadata() ? schema.metadata()->Get("pandas").ValueOr("") : "";
    const nlohmann::json notes = nlohmann::json::parse(text, nullptr, false);
    if (!notes.is_object() || !notes.contains("index_columns")) return;
    for (const nlohmann::json& index : notes["index_columns"]) {
      if (index.is_string()) fields.push_back(schema.GetFieldIndex(index.get<std::string>()));
      const auto has_integer = [&](const char* key) { return index.contains(key) && index[key].is_number_integer(); };
      if (!index.contains("name") || !index["name"].is_string() || !has_integer("start") || !has_integer("step"))
        continue;
      range_name = index["name"];
      start = index["start"];
      step = index["step"];
    }
    std::erase(fields, -1);
  }

  std::vector<int> fields;
  std::string range_name;  // Empty unless the index is a range with a name.
  double start = 0;
  double step = 1;
};

[[noreturn]] void fail_in_arrow(const std::string& file, std::string_view reason) {
  if (has(reason, "cap exceeded")) check_expansion(file, 0, UINT64_MAX);
  if (has(reason, "size limit")) {
    fail_at(
        file, 0,
        fmt::format("more fields, nested or not, or more row groups than the limit of {}, unless the file is damaged; "
                    "write it again with fewer",
                    limits::kParquetFields));
  }
  if (has(reason, "alloc of size")) throw std::bad_alloc();
  fail_at(
      file, 0,
      fmt::format("the Parquet data is damaged, cut short or encrypted ({}); fetch or write it again", quote(reason)));
}

class ParquetFile {
 public:
  explicit ParquetFile(ByteSource bytes) : name_(bytes.name()) {
    std::shared_ptr<arrow::io::RandomAccessFile> file;
    if (bytes.is_plain_file()) {
      file = checked(arrow::io::ReadableFile::Open(name_, arrow::system_memory_pool()));
    } else {
      file = std::make_shared<arrow::io::BufferReader>(arrow::Buffer::FromString(bytes.read_all()));
    }
    packed_bytes_ = static_cast<std::uint64_t>(checked(file->GetSize()));
    const std::uint64_t room = std::max(limits::kGzipFreeBytes, packed_bytes_ * limits::kGzipRatio);
    pool_.emplace(arrow::system_memory_pool(), static_cast<std::int64_t>(room));
    open(file, &*pool_);
    choose_columns(*batches_->schema());
  }

  const Row& header() const { return header_; }

  bool next(Row& row) {
    while (row_in_batch_ == rows_in_batch_) {
      if (!next_batch()) return false;
    }
    row.clear();
    if (!range_name_.empty()) row.push_back(number_text(std::exchange(next_label_, next_label_ + label_step_)));
    for (const auto& column : columns_) append_cells(*column, row_in_batch_, row);
    ++row_in_batch_;
    for (const std::string& cell : row) unpacked_bytes_ += cell.size() + 1;
    check_expansion(name_, packed_bytes_, ++unpacked_bytes_);
    return true;
  }

 private:
  void check(const arrow::Status& status) const {
    if (!status.ok()) fail_in_arrow(name_, status.message());
  }
  template <typename Value>
  Value checked(arrow::Result<Value> result) const {
    check(result.status());
    return std::move(result).ValueUnsafe();
  }

  void open(const std::shared_ptr<arrow::io::RandomAccessFile>& file, arrow::MemoryPool* pool) {
    constexpr std::int64_t kRowsAtOnce = 8192;
    parquet::ReaderProperties pages(pool);
    pages.set_page_checksum_verification(true);
    pages.enable_buffered_stream();
    pages.set_thrift_container_size_limit(limits::kParquetFields);
    parquet::ArrowReaderProperties columns(false);
    columns.set_batch_size(kRowsAtOnce);
    columns.set_pre_buffer(false);
    columns.set_coerce_int96_timestamp_unit(arrow::TimeUnit::MILLI);
    parquet::arrow::FileReaderBuilder builder;
    check(builder.Open(file, pages));
    const parquet::SchemaDescriptor& schema = *builder.raw_reader()->metadata()->schema();
    for (int column = 0; column < schema.num_columns(); ++column) {
      if (std::ssize(schema.Column(column)->path()->ToDotVector()) > limits::kNesting)
        throw ContentError("columns nest deeper than the limit of {}; flatten them", limits::kNesting);
    }
    reader_ = checked(builder.memory_pool(pool)->properties(columns)->Build());
    batches_ = checked(reader_->GetRecordBatchReader());
  }

  void choose_columns(const arrow::Schema& schema) {
    const FrameIndex index(schema);
    std::tie(range_name_, next_label_, label_step_) = std::tie(index.range_name, index.start, index.step);
    if (!range_name_.empty()) header_.push_back(range_name_);
    const auto is_unnamed = [&](int field) { return schema.field(field)->name().starts_with("__index_level_"); };
    // One unnamed index of numbers is what a filter leaves of the rows' numbers.
    const bool numbers_rows = index.fields.size() == 1 && is_unnamed(index.fields[0]) &&
                              arrow::is_integer(schema.field(index.fields[0])->type()->id());
    if (!numbers_rows) fields_ = index.fields;
    for (int field = 0; field < schema.num_fields(); ++field) {
      if (!contains(index.fields, field)) fields_.push_back(field);
    }
    for (const int field : fields_) append_column_names(*schema.field(field), "", header_);
  }

  bool next_batch() {
    std::shared_ptr<arrow::RecordBatch> batch;
    columns_.clear();
    check(batches_->ReadNext(&batch));
    if (!batch) return false;
    check(batch->ValidateFull());
    for (const int field : fields_) columns_.push_back(batch->column(field));
    row_in_batch_ = 0;
    rows_in_batch_ = batch->num_rows();
    return true;
  }

  std::string name_;
  std::uint64_t packed_bytes_ = 0;
  std::uint64_t unpacked_bytes_ = 0;
  std::optional<arrow::CappedMemoryPool> pool_;  // It outlives all that follows.
  std::unique_ptr<parquet::arrow::FileReader> reader_;
  std::unique_ptr<arrow::RecordBatchReader> batches_;
  std::vector<std::shared_ptr<arrow::Array> > columns_;
  std::int64_t row_in_batch_ = 0;
  std::int64_t rows_in_batch_ = 0;
  std::vector<int> fields_;  // In the order of the header.
  Row header_;
  std::string range_name_;
  double next_label_ = 0;
  double label_step_ = 1;
};

// Parts of Arrow throw where the rest returns a status.
template <typename Work>
auto with_arrow_errors(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const parquet::ParquetException& error) {
    fail_in_arrow(name, error.what());
  }
}

CellRows rows_by_arrow(ByteSource bytes) {
  const std::string name = bytes.name();
  const auto file = with_arrow_errors(name, [&] { return std::make_shared<ParquetFile>(std::move(bytes)); });
  const auto next = [name, file](Row& row) { return with_arrow_errors(name, [&] { return file->next(row); }); };
  return {{"parquet", false}, only_numbers_columns(file->header()) ? Row() : file->header(), next};
}

}  // namespace

RWNE_PROVIDE(parquet_rows, rows_by_arrow);

}  // namespace rwne
