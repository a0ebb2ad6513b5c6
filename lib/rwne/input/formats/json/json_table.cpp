#include "rwne/input/formats/json/json_table.h"

#include <nlohmann/json.hpp>
#include <set>

#include "rwne/input/formats/json/json_records.h"
#include "rwne/input/formats/json/json_values.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

template <typename Test>
bool all_items(const JsonTree& value, const Test& test) {
  return !value.items.empty() && std::all_of(value.items.begin(), value.items.end(), test);
}

bool holds_scalars(const JsonTree& value) { return all_items(value, std::mem_fn(&JsonTree::is_scalar)); }

Row keys_of(const JsonTree& object) {
  Row keys;
  for (const JsonTree& item : object.items) keys.push_back(item.key);
  return keys;
}

Row cells_of(const JsonTree& array) {
  Row cells;
  for (const JsonTree& item : array.items) cells.push_back(item.as_cell());
  return cells;
}

NextItem items_of(JsonTree value) {
  return [value = std::make_shared<JsonTree>(std::move(value)), next = std::size_t{0}]() mutable {
    return next < value->items.size() ? std::optional(std::move(value->items[next++])) : std::nullopt;
  };
}

CellRows rows_of_arrays(NextItem next, Row header) {
  const auto next_row = [next = std::move(next)](Row& row) {
    const std::optional<JsonTree> item = next();
    if (item && !item->is_array())
      throw ContentError("{} stands among rows, and is none; correct it", quote(item->as_cell()));
    if (item) row = cells_of(*item);
    return item.has_value();
  };
  const std::optional<bool> has_header = header.empty() ? std::nullopt : std::optional(false);
  if (only_numbers_columns(header)) header.clear();
  return {json_format(has_header), std::move(header), next_row};
}

// A data frame's index becomes its first column, unless it only numbers the rows. Labels and features may be indexed
// by numbered nodes, so they keep it.
bool index_counts(const Row& index, const TableOptions& options) {
  const auto is_number = [](const std::string& label) { return parse_count(label).has_value(); };
  return options.section != "graph" || !std::all_of(index.begin(), index.end(), is_number);
}

CellRows with_index(CellRows rows, Row index, const TableOptions& options) {
  if (index.empty() || !index_counts(index, options)) return rows;
  if (!rows.header.empty()) rows.header.insert(rows.header.begin(), "index");
  rows.next = [next = std::move(rows.next), index = std::move(index), at = std::size_t{0}](Row& row) mutable {
    if (!next(row)) return false;
    row.insert(row.begin(), at < index.size() ? index[at++] : "");
    return true;
  };
  return rows;
}

// Cytoscape wraps each node and edge of its list.
bool is_wrapped(const JsonTree& item) {
  const JsonTree* data = item.member("data");
  return data != nullptr && data->is_object() && item.member("id") == nullptr && item.member("source") == nullptr;
}

bool is_record(const JsonTree& item) { return item.is_object() && !is_wrapped(item); }

// {"user": ["a", "b"], "item": ["x", "y"]} has the form of an object of neighbours, so its keys must tell.
bool holds_columns(const JsonTree& object, const TableOptions& options) {
  const JsonTree& first = object.items[0];
  const Row index = keys_of(first);
  const auto is_like_first = [&](const JsonTree& column) {
    return column.kind == first.kind && keys_of(column) == index;
  };
  if (first.items.empty() || !all_items(object, is_like_first)) return false;
  const Row names = keys_of(object);
  if (options.section != "graph" || options.names_columns(names)) return true;
  if (index.size() <= names.size()) return false;
  if (first.is_object() && only_numbers_columns(names)) return true;
  const std::set<std::string_view> distinct(names.begin(), names.end());
  const auto is_no_node = [&](const JsonTree& cell) {
    return !distinct.contains(cell.key) && !distinct.contains(cell.text);
  };
  return all_items(object, [&](const JsonTree& column) {
    return std::none_of(column.key.begin(), column.key.end(), is_digit) && holds_scalars(column) &&
           all_items(column, is_no_node);
  });
}

CellRows rows_of_columns(JsonTree object, const TableOptions& options) {
  Row header = keys_of(object);
  if (only_numbers_columns(header)) header.clear();
  Row index = object.items[0].is_object() ? keys_of(object.items[0]) : Row();
  const auto next_row = [object = std::make_shared<const JsonTree>(std::move(object)),
                         at = std::size_t{0}](Row& row) mutable {
    if (at == object->items[0].items.size()) return false;
    row.clear();
    for (const JsonTree& column : object->items) row.push_back(column.items[at].as_cell());
    ++at;
    return true;
  };
  return with_index({json_format(false), std::move(header), next_row}, std::move(index), options);
}

// The one list of records in an object, as in {"count": 2, "results": [...]}.
JsonTree* inner_records(JsonTree& object, const TableOptions& options) {
  JsonTree* found = nullptr;
  for (JsonTree& item : object.items) {
    if (!item.is_array() || !all_items(item, is_record)) continue;
    if (found != nullptr) return nullptr;
    found = &item;
  }
  const bool is_table = found != nullptr && (is_one_of(found->key, {"data", "edges", "links"}) ||
                                             options.names_columns(keys_of(found->items[0])));
  return is_table ? found : nullptr;
}

std::optional<CellRows> rows_of_object(JsonTree object, const TableOptions& options) {
  if (!object.is_object() || object.items.empty()) return std::nullopt;
  if (JsonTree* records = inner_records(object, options)) return rows_of_records(items_of(std::move(*records)));
  const JsonTree* names = object.member("columns");
  const JsonTree* data = object.member("data");
  if (names != nullptr && data != nullptr && data->is_array()) {
    const JsonTree* index = object.member("index");
    return with_index(rows_of_arrays(items_of(*data), cells_of(*names)), index != nullptr ? cells_of(*index) : Row(),
                      options);
  }
  const JsonTree& first = object.items[0];
  if (all_items(object, is_record) && options.names_columns(keys_of(first))) {
    Row index = keys_of(object);
    return with_index(rows_of_records(items_of(std::move(object))), std::move(index), options);
  }
  if (holds_columns(object, options)) return rows_of_columns(std::move(object), options);
  if (!holds_scalars(object)) return std::nullopt;
  if (options.names_columns(keys_of(object)))
    return rows_of_records(items_of({JsonTree::Kind::kArray, "", "", {object}}));
  if (options.section == "graph") return std::nullopt;
  // Each node with its one value.
  const auto next_pair = [next = items_of(std::move(object))](Row& row) {
    const std::optional<JsonTree> item = next();
    if (item) row = {item->key, item->text};
    return item.has_value();
  };
  return CellRows{json_format(false), {}, next_pair};
}

// The start of a text without blanks, and without remarks below its first line.
std::string opening_marks(std::string_view start) {
  std::string marks;
  for (const std::string_view line : split(start, '\n')) {
    if (marks.empty() || !starts_with_remark(trim(line))) marks += line;
    std::erase_if(marks, is_blank);
    if (marks.size() >= 2) break;
  }
  return marks;
}

// The items of one outermost list, or the outermost values themselves.
class JsonItems {
 public:
  explicit JsonItems(TextSource text) : text_(std::move(text)), values_(text_) {}

  JsonValues& values() { return values_; }

  // Lists within a list are rows. A list of scalars is one row of several.
  bool enter_list() {
    const std::string start = opening_marks(text_.peek_bytes().substr(0, 4096));
    is_in_list_ = (start.starts_with("[{") || start.starts_with("[[")) && values_.take('[');
    return is_in_list_;
  }

  // What is left of the text, after `start`.
  static TextSource rest(const std::shared_ptr<JsonItems>& items, std::string start) {
    const auto read = [items, start = std::move(start)](std::string& out) mutable {
      const std::size_t before = out.size();
      const std::string_view piece = items->text_.peek_bytes();
      out.append(std::exchange(start, {})).append(piece);
      items->text_.skip_bytes(piece.size());
      return out.size() > before;
    };
    return TextSource(ByteSource::from_pieces(items->text_.name(), read), "UTF-8");
  }

  std::optional<JsonTree> next() {
    // Parts that are joined end to end have a list each.
    while (is_in_list_ && !values_.take(',')) {
      if (!values_.take(']')) values_.fail_here();
      is_in_list_ = values_.take('[');
      if (is_in_list_ && values_.peek() != ']') break;
    }
    if (!is_in_list_ && values_.peek() == '\0') return std::nullopt;
    return values_.next_tree();
  }

 private:
  TextSource text_;
  JsonValues values_;
  bool is_in_list_ = false;
};

bool is_key_of_graph(const std::string& key) {
  return is_one_of(key, {"nodes", "vertices", "elements", "graph", "adjacency", "directed"});
}

}  // namespace

bool starts_like_json(std::string_view start) {
  const std::string marks = opening_marks(start.substr(0, 200));
  return marks.starts_with("{\"") || marks.starts_with("[{") || marks.starts_with("[[");
}

bool starts_with_json_row(std::string_view start) {
  const std::string_view line = trim(start.substr(0, start.find('\n')));
  return line.rfind('[') == 0 && line.find(']') + 1 == line.size() && nlohmann::json::accept(line) && has(line, ",");
}

std::variant<CellRows, TextSource> json_rows(TextSource text, const TableOptions& options) {
  const auto items = std::make_shared<JsonItems>(std::move(text));
  JsonValues& values = items->values();
  const bool is_list = items->enter_list();
  std::string first_text;
  std::optional<JsonTree> first = values.next_tree(&first_text);
  const bool is_alone = !is_list && values.peek() == '\0';
  if (is_alone && std::ranges::any_of(keys_of(*first), is_key_of_graph)) {
    first.reset();
  } else if (is_alone) {
    if (std::optional<CellRows> rows = rows_of_object(std::move(*first), options)) return std::move(*rows);
  } else if (is_record(*first) || (first->is_array() && holds_scalars(*first))) {
    const bool has_records = first->is_object();
    NextItem next = [items, first = std::move(first)]() mutable {
      return first ? std::exchange(first, std::nullopt) : items->next();
    };
    return has_records ? rows_of_records(std::move(next)) : rows_of_arrays(std::move(next), {});
  }
  return JsonItems::rest(items, (is_list ? "[" : "") + first_text);
}

}  // namespace rwne
