#include "rwne/input/read_graph.h"

#include <array>

#include "rwne/input/formats/format.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The start of a file, in lower case.
struct Opening {
  std::string first_line;  // Not blank.
  std::string content;     // From the first line that is no comment.
};

bool opens_gml(const Opening& opening) {
  std::string_view text = opening.content;
  while (text.starts_with("creator") || text.starts_with("version") || text.starts_with('\n')) {
    text = trim(text.substr(std::min(text.size() - 1, text.find('\n')) + 1));
  }
  const std::size_t next = text.find_first_not_of(" \t\n", 5);
  return text.starts_with("graph") && next != std::string_view::npos && text[next] == '[';
}

bool opens_konect(const Opening& opening) {
  if (!opening.first_line.starts_with('%')) return false;
  const std::string_view words = trim(std::string_view(opening.first_line).substr(1));
  return is_one_of(words.substr(0, words.find_first_of(" \t")), {"sym", "asym", "bip"});
}

struct Format {
  std::string_view name;
  std::string_view extensions;  // Only where the content cannot tell.
  bool (*opens)(const Opening&);
  void (*read)(TextSource&, ReadContext&);
};

const std::array<Format, 9> kFormats{{
    {"mtx", ".mtx .mm",
     [](const Opening& o) { return o.first_line.starts_with('%') && has(o.first_line, "matrixmarket"); },
     read_matrix_market},
    {"graphml", ".graphml",
     [](const Opening& o) {
       return o.content.starts_with('<') && (has(o.content, "<graphml") || has(o.content, ":graphml "));
     },
     read_graphml},
    {"gexf", ".gexf", [](const Opening& o) { return o.content.starts_with('<') && has(o.content, "<gexf"); },
     read_gexf},
    {"gml", ".gml", opens_gml, read_gml},
    {"pajek", "",
     [](const Opening& o) { return o.content.starts_with("*vertices") || o.content.starts_with("*network"); },
     read_pajek},
    {"konect", "", opens_konect, read_konect},
    {"sif", ".sif", nullptr, read_sif},
    {"adjlist", ".adjlist .adj .adjacency", nullptr, read_adjacency_list},
    {"edgelist", "", nullptr, read_edge_list},
}};

Opening opening_of(TextSource& text) {
  Opening opening;
  for (std::string_view line : split(text.peek().substr(0, 1 << 16), '\n')) {
    line = trim(line);
    if (opening.first_line.empty()) opening.first_line = lowercase(line);
    const bool is_preamble =
        opening.content.empty() && (line.empty() || line.starts_with('#') || line.starts_with('%'));
    if (!is_preamble) opening.content += lowercase(line) + '\n';
  }
  return opening;
}

// Refuses what would otherwise be misread as a table.
void refuse_other_formats(const Opening& opening) {
  const std::string_view content = opening.content;
  const std::string_view line = content.substr(0, content.find('\n'));
  const auto refuse = [](std::string_view kind) {
    throw ContentError(
        "this looks like {}, which rwne does not read; give an edge list or another format in docs/input.md, or set "
        "graph.format",
        kind);
  };
  if (content.starts_with("<!doctype html") || content.starts_with("<html")) refuse("a web page");
  if (content.starts_with("<?xml")) refuse("XML other than GraphML and GEXF");
  if (line == "{" || line == "[" || line.starts_with("{\"") || line.starts_with("[{") || line.starts_with("[["))
    refuse("JSON");
  if (has(line, "{") && (line.starts_with("digraph") || line.starts_with("strict ") ||
                         (line.starts_with("graph ") && line.ends_with('{'))))
    refuse("Graphviz DOT");
  if (line.starts_with("version https://git-lfs")) refuse("a Git LFS pointer");
  if (line.starts_with("nodedef>")) refuse("GDF");
}

const Format& choose_format(TextSource& text, const std::string& wanted) {
  for (const Format& format : kFormats) {
    if (format.name == wanted) return format;
  }
  if (wanted != "auto") return kFormats.back();
  const Opening opening = opening_of(text);
  for (const Format& format : kFormats) {
    if (format.opens != nullptr && format.opens(opening)) return format;
  }
  refuse_other_formats(opening);
  std::filesystem::path name = lowercase(text.name());
  while (name.extension() == ".gz" || name.extension() == ".txt") name.replace_extension();
  for (const Format& format : kFormats) {
    if (name.has_extension() && contains(split(format.extensions, ' '), name.extension().string())) return format;
  }
  return kFormats.back();
}

// A data frame writes a column of ids as decimals once one cell is empty, and every node then comes in two.
void note_decimal_twins(const Names& names, Reading& reading) {
  for (std::size_t node = 0; node < names.size(); ++node) {
    const std::string_view name = names[node];
    if (!name.ends_with(".0") || !names.find(name.substr(0, name.size() - 2))) continue;
    reading.notes.push_back(
        fmt::format("names are text, so {} and {} are two nodes", quote(name), quote(name.substr(0, name.size() - 2))));
    return;
  }
}

// Runs `read`, builds the graph, and gives errors their place.
template <typename Read, typename Line>
GraphFile build_from(const std::string& name, const Config::Graph& options, const Read& read, const Line& line) {
  GraphFile file;
  try {
    GraphBuilder builder(options.directed, options.weighted);
    ReadContext context{options, builder, file.reading};
    read(context);
    file.graph = builder.build();
    file.reading.cleanup = builder.cleanup();
    note_decimal_twins(file.graph.names, file.reading);
  } catch (const ContentError& error) {
    fail_at(name, line(), error.what());
  } catch (const std::bad_alloc&) {
    fail_at(name, line(),
            "the graph does not fit in the memory that this process may use; raise the limit or use a larger machine");
  }
  const Cleanup& cleanup = file.reading.cleanup;
  if (file.graph.edges() == 0) {
    const bool dropped = cleanup.self_loops + cleanup.zero_weights > 0;
    fail_at(name, 0,
            fmt::format("no edges{}; give a file with at least one edge between two nodes",
                        dropped ? " but self-loops and zero weights" : ""));
  }
  if (options.weight != "auto" && options.weighted != false && file.reading.weight_column.empty()) {
    fail_at(name, 0, fmt::format("no edge has the attribute {}; correct graph.weight", quote(options.weight)));
  }
  return file;
}

}  // namespace

GraphFile read_graph(ByteSource bytes, const Config::Graph& options) {
  if (options.format == "mat" || (bytes.peek().starts_with("MATLAB ") && has(bytes.peek().substr(0, 20), "MAT-file"))) {
    fail_at(bytes.name(), 0, "a MATLAB file cannot be read from a stream; give the unpacked file by its path");
  }
  TextSource text(std::move(bytes), options.encoding);
  const auto read = [&](ReadContext& context) {
    const Format& format = choose_format(text, options.format);
    format.read(text, context);
    context.reading.format = format.name;
    context.reading.encoding = text.encoding();
    context.reading.gzipped = text.gzipped();
  };
  return build_from(text.name(), options, read, [&] { return text.line_number(); });
}

GraphFile read_graph(const Config::Graph& options) {
  const bool is_matlab = options.format == "mat" || (options.format == "auto" && is_matlab_file(options.path));
  if (!is_matlab) return read_graph(ByteSource(options.path), options);
  const auto read = [&](ReadContext& context) {
    read_matlab(options.path, context);
    context.reading.format = "mat";
  };
  return build_from(options.path, options, read, [] { return std::uint64_t{0}; });
}

}  // namespace rwne
