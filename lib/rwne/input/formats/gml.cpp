// The Graph Modelling Language: nested "key value" and "key [ ... ]" lists.

#include <charconv>

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The entities of ISO 8859-1, from U+00A0 on.
constexpr std::string_view kLatinEntities =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute "
    "micro "
    "para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil "
    "Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
    "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml "
    "igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute "
    "thorn yuml";

// The character that "&NAME;" stands for, or 0.
char32_t entity_value(std::string_view name) {
  static const std::vector<std::string_view> kLatin = split(kLatinEntities, ' ');
  const auto latin = std::find(kLatin.begin(), kLatin.end(), name);
  if (latin != kLatin.end()) return 0xA0 + static_cast<char32_t>(latin - kLatin.begin());
  using Entity = std::pair<std::string_view, char32_t>;
  for (const auto& [known, value] : {Entity{"amp", '&'}, {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}}) {
    if (name == known) return value;
  }
  if (!name.starts_with('#')) return 0;
  const bool hex = name.starts_with("#x");
  std::uint32_t value = 0;
  const auto parsed = std::from_chars(name.data() + (hex ? 2 : 1), name.data() + name.size(), value, hex ? 16 : 10);
  const bool valid =
      parsed.ptr == name.data() + name.size() && value <= 0x10FFFF && (value < 0xD800 || value >= 0xE000);
  return valid ? value : 0;
}

std::string decode_entities(std::string_view text) {
  std::string decoded;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 12).find(';') : std::string_view::npos;
    const char32_t value = end == std::string_view::npos ? 0 : entity_value(text.substr(1, end - 1));
    if (value != 0) append_utf8(decoded, value);
    if (value == 0) decoded += text[0];
    text.remove_prefix(value != 0 ? end + 1 : 1);
  }
  return decoded;
}

class GmlTokens {
 public:
  enum class Kind { kEnd, kOpen, kClose, kValue };
  explicit GmlTokens(TextSource& text) : text_(text) {}

  Kind next(std::string& value) {
    while (true) {
      while (!line_.empty() && is_blank(line_[0])) line_.remove_prefix(1);
      if (!line_.empty() && line_[0] != '#') break;
      if (!text_.next_line(line_)) return Kind::kEnd;
    }
    const char first = line_[0];
    if (first == '[' || first == ']' || first == '"') line_.remove_prefix(1);
    if (first == '[' || first == ']') return first == '[' ? Kind::kOpen : Kind::kClose;
    value = first == '"' ? read_string() : std::string(take(line_.find_first_of(" \t[]\"")));
    return Kind::kValue;
  }

 private:
  std::string_view take(std::size_t length) {
    const std::string_view taken = line_.substr(0, length);
    line_.remove_prefix(taken.size());
    return taken;
  }

  std::string read_string() {
    const std::uint64_t first_line = text_.line_number();
    std::string raw(take(line_.find('"')));
    while (line_.empty()) {
      if (raw.size() > limits::kLineBytes || !text_.next_line(line_)) {
        fail_at(text_.name(), first_line, "a quote opens here and does not close; add the closing \"");
      }
      raw += '\n';
      raw += take(line_.find('"'));
    }
    line_.remove_prefix(1);
    return decode_entities(raw);
  }

  TextSource& text_;
  std::string_view line_;
};

class GmlReader {
 public:
  GmlReader(TextSource& text, ReadContext& context) : tokens_(text), context_(context) {}

  void read() {
    std::string key;
    std::string value;
    for (GmlTokens::Kind kind{}; (kind = tokens_.next(key)) != GmlTokens::Kind::kEnd;) {
      if (kind == GmlTokens::Kind::kClose) {
        close_list();
        continue;
      }
      const GmlTokens::Kind follower = kind == GmlTokens::Kind::kValue ? tokens_.next(value) : GmlTokens::Kind::kEnd;
      if (follower == GmlTokens::Kind::kOpen) {
        open_list(lowercase(key.substr(0, 16)));
      } else if (follower == GmlTokens::Kind::kValue) {
        set(lowercase(key), value);
      } else {
        throw ContentError("expected a key and its value; correct the file, or fetch it again if it is cut short");
      }
    }
    if (!open_.empty()) throw ContentError("a [ is not closed; the file may be cut short, so fetch it again");
    if (directed_) context_.builder.declare_directed();
    labels_.apply(context_, true);
  }

 private:
  bool in_item() const { return open_.size() == 2 && open_[0] == "graph"; }

  void open_list(const std::string& key) {
    if (open_.size() == limits::kNesting)
      throw ContentError("lists nest deeper than the limit of {}; flatten them", limits::kNesting);
    if (open_.empty() && key == "graph" && ++graphs_ > 1)
      throw ContentError("a second graph starts here; keep one in the file");
    open_.push_back(key);
    if (in_item()) item_ = {};
  }

  void set(const std::string& key, const std::string& value) {
    if (open_.size() == 1 && key == "directed") directed_ = value != "0";
    if (!in_item()) return;
    if (key == "id") item_.id = value;
    if (key == "label" || (key == "name" && item_.label.empty())) item_.label = value;
    if (key == "source") item_.source = value;
    if (key == "target") item_.target = value;
    const std::string& chosen = context_.options.weight;
    const bool is_weight = chosen == "auto"
                               ? key == "weight" || (key == "value" && item_.weight.empty() && looks_numeric(value))
                               : key == lowercase(chosen);
    if (!is_weight || open_[1] != "edge" || context_.options.weighted == false) return;
    item_.weight = value;
    context_.reading.weight_column = key;
  }

  void close_list() {
    if (open_.empty()) throw ContentError("a ] closes nothing; remove it");
    if (in_item() && open_[1] == "node") {
      labels_.add(context_.builder.add_node(item_.id.empty() ? item_.label : item_.id), item_.label);
    } else if (in_item() && open_[1] == "edge") {
      if (item_.source.empty() || item_.target.empty())
        throw ContentError("an edge lacks its source or target; add it");
      context_.builder.add_edge(item_.source, item_.target,
                                item_.weight.empty() ? std::nullopt : std::optional(weights_.parse(item_.weight)));
    }
    open_.pop_back();
  }

  struct Item {
    std::string id, label, source, target, weight;
  };

  GmlTokens tokens_;
  ReadContext& context_;
  WeightParser weights_{"auto"};
  NodeLabels labels_;
  std::vector<std::string> open_;
  Item item_;
  int graphs_ = 0;
  bool directed_ = false;
};

}  // namespace

void read_gml(TextSource& text, ReadContext& context) { GmlReader(text, context).read(); }

}  // namespace rwne
