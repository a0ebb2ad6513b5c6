#include "rwne/input/formats/xml.h"

#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

class ElementWalker : public pugi::xml_tree_walker {
 public:
  explicit ElementWalker(const std::function<void(pugi::xml_node)>& visit) : visit_(visit) {}

  bool for_each(pugi::xml_node& node) override {
    current_ = node;
    if (depth() > limits::kNesting)
      throw ContentError("elements nest deeper than the limit of {}; flatten them", limits::kNesting);
    if (node.type() == pugi::node_doctype && has(node.value(), "<!ENTITY")) {
      throw ContentError("the file declares XML entities, which are never expanded; write their text out");
    }
    if (node.type() == pugi::node_element) visit_(node);
    return true;
  }
  pugi::xml_node current() const { return current_; }

 private:
  const std::function<void(pugi::xml_node)>& visit_;
  pugi::xml_node current_;
};

}  // namespace

std::string_view local_name(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

void visit_xml(TextSource& text, std::string_view root, const std::function<void(pugi::xml_node)>& visit,
               Blanks blanks) {
  std::string content = text.read_all(limits::kDocumentBytes);
  // Parsing in place overwrites some line ends, so they are noted first.
  std::vector<bool> is_line_end(content.size());
  for (std::size_t at = 0; (at = content.find('\n', at)) != std::string::npos; ++at) is_line_end[at] = true;
  const auto line_at = [&](std::ptrdiff_t offset) {
    const auto end = is_line_end.begin() + std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(is_line_end));
    return 1 + static_cast<std::uint64_t>(std::count(is_line_end.begin(), end, true));
  };

  unsigned parsing = pugi::parse_default | pugi::parse_doctype | pugi::parse_embed_pcdata;
  if (blanks == Blanks::kAreText) parsing |= pugi::parse_ws_pcdata_single;
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer_inplace(content.data(), content.size(), parsing, pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) {
    fail_at(text.name(), line_at(result.offset),
            fmt::format("not valid XML ({}); correct it, or fetch it again if it is cut short", result.description()));
  }
  if (local_name(document.document_element()) != root) {
    fail_at(text.name(), 0, fmt::format("the root element is not <{}>; check graph.format", root));
  }
  ElementWalker walker(visit);
  try {
    document.traverse(walker);
  } catch (const ContentError& error) {
    fail_at(text.name(), line_at(walker.current().offset_debug()), error.what());
  }
}

}  // namespace rwne
