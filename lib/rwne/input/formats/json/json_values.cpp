#include "rwne/input/formats/json/json_values.h"

#include <rapidjson/reader.h>

#include "rwne/input/table/numbers.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using Document = nlohmann::json;

// The text as RapidJSON wants it. What the parser has taken is gone from the source after each move_on().
class JsonStream {
 public:
  using Ch = char;

  JsonStream(TextSource& text, std::string* copy) : text_(text), copy_(copy), piece_(text.peek_bytes()) {}

  void move_on() {
    if (copy_ != nullptr) copy_->append(piece_.substr(0, at_));
    text_.skip_bytes(at_);
    before_ += std::exchange(at_, 0);
    piece_ = text_.peek_bytes();
    if (before_ <= limits::kJsonGraphBytes) return;
    throw ContentError("one JSON value is larger than the limit of {} MiB; write a record a line, or save it as CSV",
                       limits::kJsonGraphBytes >> 20);
  }

  // NOLINTBEGIN(readability-identifier-naming): RapidJSON fixes these names.
  char Peek() const { return at_ < piece_.size() ? piece_[at_] : '\0'; }
  char Take() {
    const char next = Peek();
    if (at_ < piece_.size() && ++at_ == piece_.size()) move_on();
    return next;
  }
  std::size_t Tell() const { return before_ + at_; }
  // Only parsing in place calls these.
  static char* PutBegin() { return nullptr; }
  static void Put(char /*c*/) {}
  static std::size_t PutEnd(char* /*begin*/) { return 0; }
  // NOLINTEND(readability-identifier-naming)

 private:
  TextSource& text_;
  std::string* copy_;
  std::string_view piece_;
  std::size_t at_ = 0;
  std::size_t before_ = 0;
};

// `value` is a scalar, or an array or an object that is still empty.
void convert(Document value, Document& made) { made = std::move(value); }
void convert(Document value, JsonTree& made) {
  if (value.is_structured()) made.kind = value.is_array() ? JsonTree::Kind::kArray : JsonTree::Kind::kObject;
  if (value.is_string()) made = {JsonTree::Kind::kString, "", std::move(value.get_ref<std::string&>())};
  if (value.is_number_float()) made.text = number_text(value);
  if (value.is_number_integer() || value.is_boolean()) made.text = value.dump();
}

Document& add_item(Document& parent, const std::string& key) {
  return parent.is_array() ? parent.emplace_back() : parent[key];
}
JsonTree& add_item(JsonTree& parent, const std::string& /*key*/) { return parent.items.emplace_back(); }

Document number_from(std::string_view text) {
  constexpr std::size_t kMostDigitsOfInteger = 19;  // A longer one may not fit, and is no measure either.
  const bool is_integer = text.find_first_not_of("-0123456789") == std::string_view::npos;
  if (text == "NaN") return nullptr;
  if (is_one_of(text, {"Infinity", "-Infinity"}) || (is_integer && text.size() > kMostDigitsOfInteger)) return text;
  if (!is_integer) return parse_number(text).value();
  if (!text.starts_with('-')) return parse_count(text).value();
  return -static_cast<std::int64_t>(parse_count(text.substr(1)).value());
}

template <typename Value>
class ValueBuilder : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, ValueBuilder<Value>> {
 public:
  Value take() { return std::move(whole_); }

  // NOLINTBEGIN(readability-identifier-naming): RapidJSON fixes these names.
  bool Null() { return add(nullptr); }
  bool Bool(bool value) { return add(value); }
  bool RawNumber(const char* text, unsigned size, bool /*copy*/) {
    // RapidJSON also takes spellings such as NaN.5.
    const std::string_view word(text, size);
    return (is_one_of(word, {"NaN", "Infinity", "-Infinity"}) || word.find_first_of("NI") == std::string_view::npos) &&
           add(number_from(word));
  }
  // An escape can stand for half a character.
  bool String(const char* text, unsigned size, bool /*copy*/) {
    return is_utf8({text, size}) && add(std::string_view(text, size));
  }
  bool Key(const char* text, unsigned size, bool /*copy*/) { return is_utf8(key_.assign(text, size)); }
  bool StartObject() { return add(Document::object()); }
  bool StartArray() { return add(Document::array()); }
  bool EndObject(unsigned size) { return EndArray(size); }
  bool EndArray(unsigned /*size*/) {
    open_.pop_back();
    return true;
  }
  // NOLINTEND(readability-identifier-naming)

 private:
  bool add(Document value) {
    Value& made = open_.empty() ? whole_ : add_item(*open_.back(), key_);
    if (value.is_structured()) open_.push_back(&made);
    convert(std::move(value), made);
    if constexpr (std::is_same_v<Value, JsonTree>) made.key = std::exchange(key_, {});
    if (std::ssize(open_) <= limits::kNesting) return true;
    throw ContentError("values nest deeper than the limit of {}; flatten them", limits::kNesting);
  }

  Value whole_;
  std::vector<Value*> open_;
  std::string key_;
};

}  // namespace

bool starts_with_remark(std::string_view text) {
  return text.starts_with('#') || text.starts_with("//") || text.starts_with("```");
}

char JsonValues::peek() {
  for (std::string_view piece = text_.peek_bytes(); !piece.empty(); piece = text_.peek_bytes()) {
    const std::size_t at = piece.find_first_not_of(" \t\n");
    text_.skip_bytes(at);
    if (at == std::string_view::npos) continue;
    std::string_view rest = text_.peek_bytes();
    if (!starts_with_remark(rest)) return rest[0];
    text_.next_line(rest);
  }
  return '\0';
}

bool JsonValues::take(char mark) {
  if (peek() != mark) return false;
  text_.skip_bytes(1);
  return true;
}

template <typename Value>
Value JsonValues::next(std::string* copy) {
  using namespace rapidjson;
  peek();
  const std::uint64_t first_line = text_.line_number() + 1;
  JsonStream stream(text_, copy);
  ValueBuilder<Value> builder;
  try {
    const ParseResult result =
        Reader().Parse<kParseStopWhenDoneFlag | kParseNanAndInfFlag | kParseNumbersAsStringsFlag>(stream, builder);
    stream.move_on();
    if (result.Code() == kParseErrorNumberTooBig) throw ContentError("a number is too large for JSON; correct it");
    if (result.IsError()) fail_here();
  } catch (const ContentError& error) {
    fail_at(text_.name(), first_line, error.what());
  }
  return builder.take();
}

JsonTree JsonValues::next_tree(std::string* copy) { return next<JsonTree>(copy); }

nlohmann::json JsonValues::next_document() { return next<Document>(nullptr); }

void JsonValues::fail_here() const {
  fail_at(text_.name(), text_.line_number() + 1, "not valid JSON; correct it, or fetch it again if it is cut short");
}

}  // namespace rwne
