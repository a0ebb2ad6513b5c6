#include "rwne/input/formats/json/json_tree.h"

#include <nlohmann/json.hpp>

#include "rwne/input/table/numbers.h"

namespace rwne {
namespace {

class JsonTreeBuilder : public nlohmann::json_sax<nlohmann::json> {
 public:
  JsonTreeBuilder(const JsonValues& values, const std::function<bool(const std::string&)>& gives_up_at)
      : values_(values), gives_up_at_(gives_up_at) {}

  JsonTree take() { return std::move(open_[0].items[0]); }

  bool null() override { return add(JsonTree::Kind::kWord, ""); }
  bool boolean(bool value) override { return add(JsonTree::Kind::kWord, value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return add(JsonTree::Kind::kWord, std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add(JsonTree::Kind::kWord, std::to_string(value)); }
  bool number_float(double value, const string_t& /*text*/) override {
    return add(JsonTree::Kind::kWord, number_text(value));
  }
  bool string(string_t& text) override { return add(JsonTree::Kind::kString, text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(JsonTree::Kind::kObject); }
  bool start_array(std::size_t /*size*/) override { return open(JsonTree::Kind::kArray); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(string_t& text) override {
    key_ = text;
    return open_.size() > 2 || !gives_up_at_ || !gives_up_at_(key_);
  }
  bool parse_error(std::size_t byte, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    values_.fail_at_byte(byte);
  }

 private:
  bool add(JsonTree::Kind kind, std::string text) {
    open_.back().items.push_back({kind, std::exchange(key_, {}), std::move(text), {}});
    return true;
  }
  bool open(JsonTree::Kind kind) {
    open_.push_back({kind, std::exchange(key_, {}), "", {}});
    return true;
  }
  bool close() {
    JsonTree whole = std::move(open_.back());
    open_.pop_back();
    open_.back().items.push_back(std::move(whole));
    return true;
  }

  const JsonValues& values_;
  const std::function<bool(const std::string&)>& gives_up_at_;
  std::vector<JsonTree> open_ = std::vector<JsonTree>(1);  // The first holds the result.
  std::string key_;
};

void append_compact(std::string& json, const JsonTree& value) {
  if (value.kind == JsonTree::Kind::kString) json += nlohmann::json(value.text).dump();
  if (value.kind == JsonTree::Kind::kWord) json += value.text.empty() ? "null" : value.text;
  if (value.is_scalar()) return;
  json += value.is_array() ? '[' : '{';
  for (const JsonTree& item : value.items) {
    if (&item != value.items.data()) json += ',';
    if (value.is_object()) json += nlohmann::json(item.key).dump() + ':';
    append_compact(json, item);
  }
  json += value.is_array() ? ']' : '}';
}

}  // namespace

const JsonTree* JsonTree::member(std::string_view name) const {
  const auto found = std::find_if(items.begin(), items.end(), [&](const JsonTree& item) { return item.key == name; });
  return found == items.end() ? nullptr : &*found;
}

std::string JsonTree::as_cell() const {
  if (is_scalar()) return text;
  std::string json;
  append_compact(json, *this);
  return json;
}

std::optional<JsonTree> parse_json_tree(const std::string& text, const JsonValues& values,
                                        const std::function<bool(const std::string&)>& gives_up_at) {
  JsonTreeBuilder builder(values, gives_up_at);
  if (!nlohmann::json::sax_parse(text, &builder)) return std::nullopt;
  return builder.take();
}

}  // namespace rwne
