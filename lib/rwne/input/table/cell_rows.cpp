#include "rwne/input/table/cell_rows.h"

#include <map>

#include "rwne/support/text.h"

namespace rwne {
namespace {

class JoinedParts {
 public:
  JoinedParts(std::vector<ByteSource::Part> parts, std::function<CellRows(ByteSource)> rows_of)
      : parts_(std::move(parts)), rows_of_(std::move(rows_of)) {
    // A part without rows may be without columns too.
    do {
      open_next();
    } while (!has_row_ && part_.header.empty() && next_part_ < parts_.size());
    header_ = part_.header;
    for (const PartitionKey& key : parts_[next_part_ - 1].keys) {
      if (!header_.empty() && !contains(header_, key.column)) header_.push_back(key.column);
    }
    if (has_row_) match_columns();
  }

  const Row& header() const { return header_; }
  const CellFormat& format() const { return part_.format; }

  bool next(Row& row) {
    while (!has_row_ && next_part_ < parts_.size()) {
      open_next();
      if (has_row_) match_columns();
    }
    if (!has_row_) return false;
    if (header_.empty()) {
      row.swap(row_);
    } else {
      row = keys_;
      for (std::size_t column = 0; column < row.size(); ++column) {
        if (places_[column] < row_.size()) row[column].swap(row_[places_[column]]);
      }
    }
    has_row_ = part_.next(row_);
    return true;
  }

 private:
  void open_next() {
    ByteSource bytes = parts_[next_part_++].open();
    name_ = bytes.name();
    part_ = rows_of_(std::move(bytes));
    has_row_ = part_.next(row_);
  }

  void match_columns() {
    const std::vector<PartitionKey>& keys = parts_[next_part_ - 1].keys;
    std::map<std::string_view, std::size_t> place_of;
    for (std::size_t place = 0; place < part_.header.size(); ++place) place_of.emplace(part_.header[place], place);
    places_.assign(header_.size(), SIZE_MAX);
    keys_.assign(header_.size(), "");
    for (std::size_t column = 0; column < header_.size(); ++column) {
      const std::string& name = header_[column];
      const auto key = std::find_if(keys.begin(), keys.end(), [&](const auto& one) { return one.column == name; });
      if (column < part_.header.size() && part_.header[column] == name) {
        places_[column] = column;  // Names may repeat.
      } else if (place_of.contains(name)) {
        places_[column] = place_of[name];
      } else if (key != keys.end()) {
        keys_[column] = key->value;
      } else if (!part_.format.may_omit_cells) {
        fail_at(name_, 0,
                fmt::format("this part lacks the column {}, which the first has; move it out if it is another table",
                            quote(name)));
      }
    }
  }

  std::vector<ByteSource::Part> parts_;
  std::function<CellRows(ByteSource)> rows_of_;
  Row header_;
  std::size_t next_part_ = 0;
  // Of the open part:
  std::string name_;
  CellRows part_;
  Row row_;
  bool has_row_ = false;
  std::vector<std::size_t> places_;  // Where it has each column.
  Row keys_;                         // The cells that its folders give.
};

}  // namespace

TextSource as_text(const std::string& name, CellRows rows) {
  constexpr std::size_t kBytesAtOnce = std::size_t{64} << 10;
  CellFormat format = rows.format;
  if (!rows.header.empty()) format.has_header = true;
  const auto write = [name, rows = std::move(rows), row = Row(), has_ended = false](std::string& out) mutable {
    const std::size_t before = out.size();
    if (!rows.header.empty()) append_escaped_row(out, std::exchange(rows.header, {}));
    try {
      while (!has_ended && out.size() - before < kBytesAtOnce) {
        has_ended = !rows.next(row);
        if (!has_ended) append_escaped_row(out, row);
      }
    } catch (const ContentError& error) {
      fail_at(name, 0, error.what());
    }
    return out.size() > before;
  };
  return {ByteSource::from_pieces(name, write), std::move(format)};
}

CellRows join_parts(const std::vector<ByteSource::Part>& parts, const std::function<CellRows(ByteSource)>& rows_of) {
  const auto joined = std::make_shared<JoinedParts>(parts, rows_of);
  return {joined->format(), joined->header(), [joined](Row& row) { return joined->next(row); }};
}

bool only_numbers_columns(const Row& header) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (header[column] != std::to_string(column)) return false;
  }
  return true;
}

}  // namespace rwne
