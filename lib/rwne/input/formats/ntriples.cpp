// N-Triples and N-Quads: a fact from each subject to its object. A literal is a value, not a node.

#include <charconv>

#include "rwne/input/formats/format.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::string_view kAboutTurtle =
    "if this is Turtle, convert it with: rapper -i turtle -o ntriples FILE > graph.nt";

std::string unescape_iri(std::string_view iri) {
  std::string plain;
  while (!iri.empty()) {
    if (iri[0] != '\\') {
      plain += iri[0];
      iri.remove_prefix(1);
      continue;
    }
    const std::size_t length = iri.starts_with("\\u") ? 6 : 10;
    std::uint32_t code_point = 0;
    const bool is_whole =
        iri.size() >= length &&
        std::from_chars(iri.data() + 2, iri.data() + length, code_point, 16).ptr == iri.data() + length;
    if (!is_whole || code_point > 0x10FFFF)
      throw ContentError("{} is no Unicode escape; correct it", quote(iri.substr(0, length)));
    append_utf8(plain, code_point);
    iri.remove_prefix(length);
  }
  return plain;
}

// Takes an IRI or a blank node off the front of `line`.
std::string take_resource(std::string_view& line) {
  const bool is_iri = line.starts_with('<');
  const std::size_t end =
      is_iri ? line.find('>')
             : std::min({line.find_first_of(" \t<"), line.find(".#"), line.find(". "), line.size() - 1});
  if (end == std::string_view::npos || (!is_iri && !line.starts_with("_:"))) {
    throw ContentError("expected <IRI> or _:name at {}; correct it, or {}", quote(line), kAboutTurtle);
  }
  const std::string_view term = line.substr(0, end);
  line = trim(line.substr(is_iri ? end + 1 : end));
  return is_iri ? unescape_iri(term.substr(1)) : std::string(term);
}

// Takes a literal off the front of `line`, with its language or its type.
void take_literal(std::string_view& line) {
  std::size_t end = 1;
  while (end < line.size() && line[end] != '"') end += line[end] == '\\' ? 2 : 1;
  line.remove_prefix(std::min(end + 1, line.size()));
  if (line.starts_with('@')) line.remove_prefix(std::min(line.size(), line.find_first_of(" \t.<,;")));
  line = trim(line);
  if (!line.starts_with("^^")) return;
  line = trim(line.substr(2));
  take_resource(line);
}

// After its object, a statement has only its graph, a full stop and a comment. Turtle goes on with more.
void require_end_of_statement(std::string_view rest) {
  if (rest.starts_with('<') || rest.starts_with("_:")) take_resource(rest);
  const std::string_view after = trim(rest.substr(std::min<std::size_t>(1, rest.size())));
  if (rest.starts_with('.') && (after.empty() || after.starts_with('#'))) return;
  throw ContentError("a triple must end with a full stop, and then its line; correct it, or {}", kAboutTurtle);
}

}  // namespace

void read_ntriples(TextSource& text, ReadContext& context) {
  std::uint64_t literals = 0;
  for (std::string_view line; text.next_line(line);) {
    line = trim(line);
    if (line.empty() || line.starts_with('#')) continue;
    const std::string subject = take_resource(line);
    const std::string predicate = take_resource(line);
    if (line.starts_with('"')) {
      ++literals;
      take_literal(line);
    } else {
      if (context.options.relation != "none") context.builder.set_relation(predicate);
      context.builder.add_edge(subject, take_resource(line));
    }
    require_end_of_statement(line);
  }
  if (literals > 0) context.reading.note("triples whose object is a literal, and so no node: {}", literals);
}

}  // namespace rwne
