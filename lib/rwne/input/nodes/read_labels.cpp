#include "rwne/input/nodes/read_labels.h"

#include "rwne/input/formats/format.h"
#include "rwne/input/formats/numpy_array.h"
#include "rwne/input/guess/doubtful_names.h"
#include "rwne/input/nodes/label_table.h"
#include "rwne/input/nodes/measures.h"
#include "rwne/input/open_text.h"
#include "rwne/input/table/id_column.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

class LabelRows {
 public:
  LabelRows(TextSource& text, const Config& config, const LabelUse& use)
      : table_(text, label_table_options(config)),
        columns_(find_label_columns(table_, text.name(), config, use)),
        ids_(table_, columns_.node.value_or(0)),
        classes_(table_, columns_.labels.empty() ? 1 : columns_.labels[0]) {
    if (use.as_numbers) {
      measures_.emplace(table_, columns_.labels.empty() ? 0 : columns_.labels[0], config.graph.decimal);
      return;
    }
    const std::string& list = config.labels.list_separator;
    list_separator_ = list == "none" ? '\0' : list[0];
    if (list == "auto") list_separator_ = find_list_separator();
    if (list == "space") list_separator_ = ' ';
  }

  Labels read() {
    std::uint64_t row = 0;
    for (; table_.next(); ++row) {
      if (columns_.layout == LabelLayout::kCommunities) {
        for (const std::string_view member : table_.fields()) builder_.add(member, std::to_string(row));
        continue;
      }
      const std::string node = columns_.node ? node_name(*columns_.node) : std::to_string(row);
      for (std::size_t column = 0; column < table_.fields().size(); ++column) {
        if (holds_labels(column, table_.fields().size())) add_cell(node, column);
      }
    }
    Labels labels = builder_.build();
    describe(labels);
    labels.lines = row;
    return labels;
  }

 private:
  bool holds_labels(std::size_t column, std::size_t width) const {
    if (column == columns_.node) return false;
    // Under a header such as "node labels", the last column runs on to the end of the row.
    const Row& header = table_.header();
    const std::size_t named = header.empty() ? column : std::min(column, header.size() - 1);
    return columns_.labels.empty() || contains(columns_.labels, named) ||
           (columns_.labels[0] == kLastColumn && column + 1 == width);
  }

  // A comma followed by a space may be part of a label, as in "Smith, J.", so only a bare one makes a list.
  char find_list_separator() const {
    for (const char mark : {';', '|', ','}) {
      for (const Row& row : table_.sample()) {
        for (std::size_t column = 0; column < row.size(); ++column) {
          const std::string& cell = row[column];
          const std::size_t at = cell.find(mark);
          if (at == std::string::npos || at + 1 == cell.size() || !holds_labels(column, row.size())) continue;
          if (mark != ',' || !has(cell, ", ") || cell.starts_with('[') || parse_count(cell.substr(0, at))) return mark;
        }
      }
    }
    return '\0';
  }

  std::string node_name(std::size_t column) {
    std::string name(ids_.id_in(table_.value(column)));
    if (name.empty())
      throw ContentError("the node in column {} is empty; fill it in or remove the row",
                         table_.describe_column(column));
    return name;
  }

  void add_cell(const std::string& node, std::size_t column) {
    const std::string_view cell = table_.value(column);
    if (measures_) {
      if (const std::optional<double> number = measures_->parse(cell)) builder_.add(node, number_text(*number));
      return;
    }
    if (columns_.layout != LabelLayout::kIndicator) {
      if (classes_.is_missing(cell)) return;
      for (const std::string_view label : split_list(cell, list_separator_)) builder_.add(node, label);
      return;
    }
    const std::optional<bool> is_member = cell.empty() ? false : membership_in(cell);
    if (!is_member) throw ContentError("{} is neither 0 nor 1; correct it, or set labels.layout=rows", quote(cell));
    const Row& header = table_.header();
    if (*is_member)
      builder_.add(node, column < header.size() ? header[column] : std::to_string(column - (columns_.node ? 1 : 0)));
  }

  void describe(Labels& labels) const {
    const Row& header = table_.header();
    labels.notes = table_.notes();
    if (!measures_) labels.warnings = doubt_look_alikes(labels.classes, "classes");
    if (const std::optional<CellFormat>& format = table_.cell_format())
      labels.warnings.insert(labels.warnings.end(), format->warnings.begin(), format->warnings.end());
    std::string where = "the others";
    if (!columns_.labels.empty())
      where = columns_.labels[0] == kLastColumn ? "the last column"
                                                : "column " + table_.describe_column(columns_.labels[0]);
    std::string layout = fmt::format("layout {}", word_for(columns_.layout));
    if (columns_.node)
      layout += fmt::format(", nodes in column {}, labels in {}", table_.describe_column(*columns_.node), where);
    labels.notes.push_back(
        fmt::format("{}, {}, {}", table_.origin(), header.empty() ? "no header" : "a header", layout));
    if (list_separator_ != '\0')
      labels.notes.push_back(fmt::format("cells list labels between '{}' (labels.list_separator)", list_separator_));
    if (columns_.node && *columns_.node < header.size()) labels.node_column = header[*columns_.node];
    const std::size_t first_label = columns_.labels.empty() ? 1 : columns_.labels[0];
    if (first_label < header.size()) labels.label_column = header[first_label];
    labels.by_line = !columns_.node && columns_.layout != LabelLayout::kCommunities;
  }

  Table table_;
  LabelColumns columns_;
  IdColumn ids_, classes_;
  LabelsBuilder builder_;
  char list_separator_ = '\0';
  std::optional<MeasureParser> measures_;
};

// As in scikit-learn, -1 stands for no label, unless that would leave only the class 1 to tell apart.
void add_column_of_labels(const NumpyArray& array, const LabelUse& use, LabelsBuilder& builder) {
  bool has_only_signs = use.ranked_class.empty();
  for (std::size_t row = 0; row < array.rows() && has_only_signs; ++row)
    has_only_signs = is_one_of(array.cell_text(row, 0), {"1", "-1"});
  for (std::size_t row = 0; row < array.rows(); ++row) {
    const std::string cell = array.cell_text(row, 0);
    if (!cell.empty() && (cell != "-1" || has_only_signs || use.as_numbers)) builder.add(std::to_string(row), cell);
  }
}

// A class for each node, or a column of 0 and 1 for each class.
Labels read_label_array(ByteSource& bytes, const LabelUse& use) {
  const NumpyMatrix matrix(bytes);
  LabelsBuilder builder;
  if (const NumpyArray* array = matrix.dense(); array != nullptr && matrix.columns() == 1) {
    add_column_of_labels(*array, use, builder);
  } else if (use.as_numbers) {
    throw ContentError("this is no array of one number a node; save one");
  } else {
    matrix.for_each_nonzero([&](std::size_t row, std::size_t column, double value) {
      if (value != 1 && value != -1)
        throw ContentError("{} is neither 0 nor 1; save one class a node, or a column of 0 and 1 a class", value);
      if (value == 1) builder.add(std::to_string(row), std::to_string(column));
    });
  }
  Labels labels = builder.build();
  labels.by_line = true;
  labels.lines = matrix.rows();
  return labels;
}

}  // namespace

Labels read_labels(ByteSource bytes, const Config& config, const LabelUse& use) {
  try {
    if (NumpyMatrix::opens(bytes)) return read_label_array(bytes, use);
  } catch (const ContentError& error) {
    fail_at(bytes.name(), 0, error.what());
  }
  const TableOptions options = label_table_options(config);
  const auto has_label_words = [&](const Table& table) {
    return !table.header().empty() && options.names_columns(table.header());
  };
  const bool may_be_json = options.names_columns != nullptr;
  TextSource text =
      open_text(std::move(bytes), {config.graph.encoding, config.labels.sheet, options, has_label_words, may_be_json});
  try {
    return LabelRows(text, config, use).read();
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
}

Labels read_labels(const Config& config, const LabelUse& use) {
  const std::string& path = config.graph.labels;
  try {
    return is_matlab_file(path) ? read_matlab_labels(path) : read_labels(ByteSource(path), config, use);
  } catch (const ContentError& error) {
    fail_at(path, 0, error.what());
  }
}

}  // namespace rwne
