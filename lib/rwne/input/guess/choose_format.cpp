#include "rwne/input/guess/choose_format.h"

#include <fstream>
#include <set>

#include "rwne/input/formats/json/json_table.h"
#include "rwne/input/guess/table_shapes.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The start of a file, in lower case.
struct Opening {
  std::string first_line;  // Not blank.
  std::string content;     // From the first line that is no comment.

  std::string_view line() const { return std::string_view(content).substr(0, content.find('\n')); }
};

bool opens_matrix_market(const Opening& opening) {
  return opening.first_line.starts_with('%') && has(opening.first_line, "matrixmarket");
}

bool opens_graphml(const Opening& opening) {
  return opening.content.starts_with('<') && (has(opening.content, "<graphml") || has(opening.content, ":graphml "));
}

bool opens_gexf(const Opening& opening) { return opening.content.starts_with('<') && has(opening.content, "<gexf"); }

bool opens_gml(const Opening& opening) {
  std::string_view text = opening.content;
  while (text.starts_with("creator") || text.starts_with("version") || text.starts_with('\n')) {
    text = trim(text.substr(std::min(text.size() - 1, text.find('\n')) + 1));
  }
  const std::size_t next = text.find_first_not_of(" \t\n", 5);
  return text.starts_with("graph") && next != std::string_view::npos && text[next] == '[';
}

bool opens_pajek(const Opening& opening) {
  return opening.content.starts_with("*vertices") || opening.content.starts_with("*network") ||
         has(opening.content.substr(0, 1000), "\n*vertices");
}

bool opens_konect(const Opening& opening) {
  if (!opening.first_line.starts_with('%')) return false;
  const std::string_view words = trim(std::string_view(opening.first_line).substr(1));
  return is_one_of(words.substr(0, words.find_first_of(" \t")), {"sym", "asym", "bip"});
}

bool opens_json(const Opening& opening) {
  return starts_like_json(opening.content) || is_one_of(opening.line(), {"{", "["});
}

bool opens_dimacs(const Opening& opening) {
  std::string spaced = opening.content;
  std::replace(spaced.begin(), spaced.end(), '\t', ' ');
  for (const std::string_view line : split(spaced, '\n')) {
    if (line.empty() || line == "c" || line.starts_with("c ")) continue;
    std::vector<std::string_view> words = split(line, ' ');
    std::erase(words, "");
    return words.size() == 4 && words[0] == "p" && !parse_number(words[1]) && parse_count(words[2]) &&
           parse_count(words[3]);
  }
  return false;
}

// A # also stands inside IRIs and literals.
std::string_view without_last_comment(std::string_view line) {
  bool is_in_iri = false;
  bool is_in_literal = false;
  for (std::size_t at = 0; at < line.size(); at += line[at] == '\\' ? 2 : 1) {
    if (line[at] == '#' && !is_in_iri && !is_in_literal) return trim(line.substr(0, at));
    if (line[at] == '"' && !is_in_iri) is_in_literal = !is_in_literal;
    if (!is_in_literal && (line[at] == '<' || line[at] == '>')) is_in_iri = line[at] == '<';
  }
  return line;
}

// RDF in any layout. The reader of N-Triples refuses what is more than that.
bool opens_rdf(const Opening& opening) {
  const std::string_view line = without_last_comment(opening.line());
  const std::size_t end_of_iri = line.find('>');
  if (!line.starts_with('<') || end_of_iri == std::string_view::npos || !has(line.substr(0, end_of_iri), "://"))
    return false;
  if (has(line.substr(0, end_of_iri), " ")) return false;  // An element of XML.
  return end_of_iri + 1 == line.size() || line.ends_with('.') || line.ends_with(" ;") || line.ends_with(">;") ||
         line.ends_with("\";") || line.ends_with(" ,");
}

bool opens_ntriples(const Opening& opening) {
  const std::string_view line = without_last_comment(opening.line());
  return (line.starts_with('<') || line.starts_with("_:")) && (has(line, " <") || has(line, "\t<")) &&
         line.ends_with('.');
}

struct KnownFormat {
  TextFormat format;
  std::string_view extensions;  // Only where the content cannot tell.
  bool (*opens)(const Opening&);
};

constexpr KnownFormat kFormats[] = {
    {{"mtx", read_matrix_market}, ".mtx .mm", opens_matrix_market},
    {{"graphml", read_graphml}, ".graphml", opens_graphml},
    {{"gexf", read_gexf}, ".gexf", opens_gexf},
    {{"gml", read_gml}, ".gml", opens_gml},
    {{"pajek", read_pajek}, "", opens_pajek},
    {{"konect", read_konect}, "", opens_konect},
    {{"json", read_json_graph}, "", opens_json},
    {{"dimacs", read_dimacs}, "", opens_dimacs},
    {{"ntriples", read_ntriples}, ".nt .nq", opens_ntriples},
    {{"ntriples", read_ntriples}, ".ttl .n3 .trig", opens_rdf},
    {{"baskets", read_baskets}, "", nullptr},
    {{"metis", read_metis}, ".metis", nullptr},
    {{"matrix", read_dense_matrix}, "", nullptr},
    {{"edge_index", read_edge_index}, "", nullptr},
    {{"sif", read_sif}, ".sif", nullptr},
    {{"adjlist", read_adjacency_list}, ".adjlist .adj .adjacency", nullptr},
};

TextFormat format_named(std::string_view name) {
  for (const KnownFormat& known : kFormats) {
    if (known.format.name == name) return known.format;
  }
  return {"edgelist", read_edge_list};
}

Opening opening_of(TextSource& text) {
  Opening opening;
  for (std::string_view line : split(text.peek_bytes().substr(0, 1 << 16), '\n')) {
    line = trim(line);
    if (opening.first_line.empty()) opening.first_line = lowercase(line);
    const bool is_preamble =
        opening.content.empty() && (line.empty() || line.starts_with('#') || line.starts_with('%'));
    if (!is_preamble) opening.content += lowercase(line) + '\n';
  }
  return opening;
}

bool opens_dot(std::string_view content) {
  while (content.starts_with("/*") || content.starts_with("//") || content.starts_with('\n')) {
    const std::string_view ending = content.starts_with("/*") ? "*/" : "\n";
    if (!has(content, ending)) return false;
    content = trim(content.substr(content.find(ending) + ending.size()));
  }
  const std::string_view line = content.substr(0, content.find('\n'));
  const bool brace_follows = content.substr(line.size()).starts_with("\n{");
  if (!has(line, "{") && !brace_follows) return false;
  return line.starts_with("digraph") || line.starts_with("strict ") || line.starts_with("graph");
}

// "# A / B 1 / # B / C 2": a node after a #, then its neighbours.
bool opens_lgl(const Opening& opening) {
  const std::string& first = opening.first_line;
  if (!first.starts_with("# ") || has(first.substr(2), " ")) return false;
  std::set<std::string_view> heads{std::string_view(first).substr(2)};
  std::set<std::string_view> neighbours;
  for (const std::string_view line : split(opening.content, '\n')) {
    if (line.starts_with("# ")) heads.insert(line.substr(2));
    if (!line.starts_with('#')) neighbours.insert(line.substr(0, line.find(' ')));
  }
  return heads.size() > 1 &&
         std::any_of(heads.begin(), heads.end(), [&](std::string_view head) { return neighbours.contains(head); });
}

std::string refusal(std::string_view kind, std::string_view way_out) {
  return fmt::format("this looks like {}, which rwne does not read; {}", kind, way_out);
}

// Refuses what would otherwise be misread as a table.
void refuse_foreign_text(const Opening& opening, const std::string& extension) {
  const std::string_view content = opening.content;
  const auto refuse = [](std::string_view kind, std::string_view way_out) {
    throw ContentError("{}", refusal(kind, way_out));
  };
  if (content.starts_with("<!doctype html") || content.starts_with("<html"))
    refuse("a web page", "download the file that it links to");
  if (content.starts_with("<?xml")) refuse("XML other than GraphML and GEXF", "save it as one of those");
  if (opens_dot(content)) refuse("Graphviz DOT", "convert it with: gv2gml FILE > graph.gml");
  if (content.starts_with("version https://git-lfs")) refuse("a Git LFS pointer", "fetch the data with: git lfs pull");
  if (content.starts_with("nodedef>")) refuse("GDF", "export it from Gephi as GEXF");
  if (extension == ".lgl" || opens_lgl(opening)) {
    refuse(
        "LGL",
        R"x(convert it with: python3 -c "import igraph; igraph.Graph.Read_Lgl('FILE').write_ncol('edges.txt')", or set graph.format=edgelist)x");
  }
  const bool has_sparql_prefix =
      (content.starts_with("prefix ") && has(opening.line(), ": <")) || content.starts_with("base <");
  if (content.starts_with("@prefix") || content.starts_with("@base") || has_sparql_prefix)
    refuse("Turtle", "convert it with: rapper -i turtle -o ntriples FILE > graph.nt");
  if (content.starts_with("dl n") || content.starts_with("dl\nn")) refuse("UCINET DL", "export it from Gephi as GEXF");
}

std::string telling_extension(const std::string& file) {
  std::filesystem::path name = lowercase(file);
  while (is_one_of(name.extension().native(), {".gz", ".txt", ".bz2", ".xz", ".zst"})) name.replace_extension();
  return name.extension();
}

TextFormat format_by_shape(TextSource& text, std::string_view extension, std::string_view otherwise,
                           ReadContext& context) {
  const Decision<std::string_view> shape = find_table_shape(text, extension, context.options);
  if (shape.answer.empty()) return format_named(otherwise);
  context.reading.note("read as {}, because {}; graph.format=edgelist would overrule that", shape.answer, shape.why);
  return format_named(shape.answer);
}

}  // namespace

TextFormat choose_format(TextSource& text, ReadContext& context) {
  const Config::Graph& options = context.options;
  if (const std::optional<CellFormat>& cells = text.cell_format()) {
    const bool is_layout_open = options.format == "auto" || options.format == cells->name;
    if (is_layout_open) return format_by_shape(text, "", "edgelist", context);
    if (is_one_of(options.format, {"edgelist", "csv", "tsv", "adjlist", "baskets", "matrix", "edge_index", "sif"}))
      return format_named(options.format);
  }
  if (text.cell_format() || is_one_of(options.format, {"xlsx", "parquet"}))
    throw ContentError("this file is not in the format {}; check graph.format", options.format);
  if (options.format != "auto") return format_named(options.format);
  const Opening opening = opening_of(text);
  for (const KnownFormat& known : kFormats) {
    if (known.opens != nullptr && known.opens(opening)) return known.format;
  }
  const std::string extension = telling_extension(text.name());
  refuse_foreign_text(opening, extension);
  std::string_view by_name = "edgelist";
  for (const KnownFormat& known : kFormats) {
    if (!extension.empty() && contains(split(known.extensions, ' '), extension)) by_name = known.format.name;
  }
  if (by_name != "edgelist" && by_name != "adjlist") return format_named(by_name);
  return format_by_shape(text, extension, by_name, context);
}

void refuse_foreign_bytes(ByteSource& bytes) {
  const std::string_view start = bytes.peek();
  const auto refuse = [&](std::string_view kind, std::string_view way_out) {
    fail_at(bytes.name(), 0, refusal(kind, way_out));
  };
  const auto refuse_for_pandas = [&](std::string_view kind, std::string_view reader) {
    refuse(
        kind,
        fmt::format(
            R"x(convert it with: python3 -c "import pandas; pandas.read_{}('FILE').to_csv('table.csv', index=False)")x",
            reader));
  };
  const bool is_binary = start.substr(0, 4096).find('\0') != std::string_view::npos;
  if (start.starts_with("ARROW1") && is_binary) refuse_for_pandas("Arrow or Feather", "feather");
  if (start.starts_with("ORC") && is_binary) refuse_for_pandas("ORC", "orc");
  if (start.starts_with("\xD0\xCF\x11\xE0")) refuse_for_pandas("an old or encrypted Excel workbook", "excel");
  if (start.starts_with("\x89HDF")) refuse_for_pandas("HDF5", "hdf");
  if (start.starts_with('\x80') && start.size() > 1 && start[1] >= 2 && start[1] <= 5)
    refuse_for_pandas("a Python pickle", "pickle");
  if (start.starts_with("SQLite format 3"))
    refuse("an SQLite database", "convert it with: sqlite3 -csv -header FILE 'select * from TABLE' > table.csv");
  if (bytes.bundle() == nullptr) return;
  for (const std::string& member : bytes.bundle()->members()) {
    if (member == "mimetype")
      refuse("an OpenDocument file", "convert it with: libreoffice --headless --convert-to csv FILE");
    if (member.ends_with("data.pkl")) {
      refuse("a PyTorch file",
             R"x(convert it with: python3 -c "import numpy, torch; numpy.save('array.npy', torch.load('FILE'))")x");
    }
  }
}

bool is_matlab_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(20, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start.starts_with("MATLAB") && start.find("MAT-file") != std::string::npos;
}

}  // namespace rwne
