#include "rwne/input/read_graph.h"

#include "rwne/input/formats/numpy_array.h"
#include "rwne/input/guess/choose_format.h"
#include "rwne/input/guess/doubtful_names.h"
#include "rwne/input/guess/ends_by_roles.h"
#include "rwne/input/links/read_tables.h"
#include "rwne/input/open_text.h"
#include "rwne/support/machine.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

void check_graph(const std::string& name, const GraphFile& file, const Config::Graph& options) {
  const Cleanup& cleanup = file.reading.cleanup;
  if (file.graph.edges() == 0 && options.is_settled) return;
  const bool is_table = !file.reading.source_column.empty();
  for (const auto& [key, is_unmet] :
       {std::pair("where", !options.where.empty() && !is_table), std::pair("time", !options.time.empty() && !is_table),
        std::pair("position", !options.position.empty() && !is_table),
        std::pair("relation", !is_one_of(options.relation, {"auto", "none"}) && file.graph.relations.empty())}) {
    if (!is_unmet || file.graph.edges() == 0) continue;
    fail_at(name, 0,
            fmt::format("graph.{} needs a table with an edge a row, and this {} file is none; leave it out", key,
                        file.reading.format));
  }
  if (options.dislike_below && !cleanup.met_weight && file.graph.edges() > 0)
    fail_at(name, 0, "graph.dislike_below is set, but the edges have no weights; name them with graph.weight");
  const Reading& reading = file.reading;
  if (file.graph.edges() == 0 && reading.rows_left_out + reading.empty_ends + cleanup.dislikes > 0) {
    fail_at(name, 0,
            fmt::format("no edges are left: graph.where leaves out {} rows, {} have an empty end, and {} are dislikes; "
                        "check those settings, and the columns",
                        reading.rows_left_out, reading.empty_ends, cleanup.dislikes));
  }
  if (file.graph.edges() == 0) {
    const bool dropped = cleanup.self_loops + cleanup.zero_weights > 0;
    fail_at(name, 0,
            fmt::format("no edges{}; give a file with at least one edge between two nodes",
                        dropped ? " but self-loops and zero weights" : ""));
  }
  if (options.weight != "auto" && options.weighted != false && file.reading.weight_column.empty()) {
    fail_at(name, 0, fmt::format("no edge has the attribute {}; correct graph.weight", quote(options.weight)));
  }
  if (options.sides == true && !file.graph.kinds.exist()) {
    fail_at(name, 0,
            fmt::format("graph.sides is true, but this {} file numbers its nodes as one kind; give it as a table, or "
                        "set graph.sides=auto",
                        file.reading.format));
  }
}

// Further rows must be judged by the same scale, though they may show less of it.
void describe_ratings(const Ratings& ratings, Reading& reading) {
  if (!ratings.is_guessed) return;
  reading.settings["graph.dislike_below"] = ratings.dislike_below ? Json(*ratings.dislike_below) : Json("none");
  if (reading.cleanup.dislikes == 0) return;
  const std::string text = fmt::format("ratings run from {} to {}, and one under {} is a dislike", ratings.least,
                                       ratings.most, ratings.dislike_below.value_or(0));
  const bool is_lopsided = ratings.least < 0 && ratings.most > 0 && std::round(ratings.least + ratings.most) != 0;
  if (is_lopsided) return reading.warn("{}; if that is not their middle, set graph.dislike_below", text);
  reading.note("{} (graph.dislike_below)", text);
}

// Runs `read`, builds the graph, and gives errors their place.
GraphFile build_from(const std::string& name, const Config::Graph& options,
                     const std::function<void(ReadContext&)>& read, const TextSource* text = nullptr, int threads = 1) {
  GraphFile file;
  const auto line = [&] { return text != nullptr ? text->place() : 0; };
  try {
    GraphBuilder builder(options.directed, options.weighted);
    if (options.repeat_rule() == Repeats::kCount) builder.count_repeats();
    if (options.oldest_time) builder.set_oldest_time(*options.oldest_time);
    // Dislikes are known by their weights, even where the links are to have none.
    Config::Graph reading = options;
    if (options.dislike_below) builder.dislike_below(*options.dislike_below);
    if (options.dislike_below && options.weighted == false) reading.weighted.reset();
    ReadContext context{reading, builder, file.reading, threads};
    read(context);
    file.reading.sides_were_withdrawn = builder.sides_were_withdrawn();
    file.graph = builder.build(threads);
    file.reading.cleanup = builder.cleanup();
    file.reading.first_edges = builder.first_edges();
    if (const auto& ratings = file.reading.cleanup.ratings) describe_ratings(*ratings, file.reading);
    doubt_names(file.graph.names, file.reading);
  } catch (const ContentError& error) {
    fail_at(name, line(), error.what());
  } catch (const std::bad_alloc&) {
    fail_at(name, line(),
            "the graph does not fit in the memory that this process may use; raise the limit or use a larger machine");
  }
  check_graph(name, file, options);
  return file;
}

WantedTable wanted_edges(const std::string& file, const Config::Graph& options) {
  WantedTable wanted{options.encoding, options.sheet};
  const bool may_have_header = is_one_of(options.format, {"auto", "edgelist", "csv", "tsv", "json", "xlsx", "parquet"});
  wanted.options = may_have_header ? edge_table_options(options) : headless_table_options(options);
  wanted.fits = [options, may_have_header](const Table& table) {
    return !may_have_header || could_hold_edges(table, options);
  };
  wanted.may_be_json = is_one_of(options.format, {"auto", "json"}) || (may_have_header && has(file, ".json"));
  return wanted;
}

GraphFile read_text_graph(ByteSource bytes, const Config::Graph& options, int threads) {
  const WantedTable wanted = wanted_edges(bytes.name(), options);
  TextSource text = open_text(std::move(bytes), wanted);
  const auto read = [&](ReadContext& context) {
    const TextFormat format = choose_format(text, context);
    format.read(text, context);
    Reading& reading = context.reading;
    reading.format = format.name;
    reading.encoding = text.encoding();
    const std::optional<CellFormat>& cells = text.cell_format();
    if (!cells) return;
    reading.format = cells->name;
    reading.sheet = cells->sheet;
    reading.encoding.clear();
    reading.separator.clear();
    reading.warnings.insert(reading.warnings.end(), cells->warnings.begin(), cells->warnings.end());
  };
  return build_from(text.name(), options, read, &text, threads);
}

GraphFile read_bytes(ByteSource bytes, const Config::Graph& options, int threads) {
  if (options.format == "mat" || (bytes.peek().starts_with("MATLAB ") && has(bytes.peek().substr(0, 20), "MAT-file"))) {
    fail_at(bytes.name(), 0, "a MATLAB file cannot be read from a stream; give the unpacked file by its path");
  }
  const bool gzipped = bytes.gzipped();
  const std::string container = bytes.bundle() != nullptr ? "" : bytes.container();
  GraphFile file;
  if (NumpyMatrix::opens(bytes) || is_one_of(options.format, {"npy", "npz"})) {
    file = build_from(bytes.name(), options, [&](ReadContext& context) { read_numpy_graph(bytes, context); });
  } else {
    file = read_text_graph(std::move(bytes), options, threads);
  }
  file.reading.gzipped = gzipped;
  file.reading.container = container;
  return file;
}

}  // namespace

GraphFile read_graph(ByteSource bytes, const Config::Graph& options) {
  return read_bytes(std::move(bytes), options, 1);
}

GraphFile read_graph(const Config::Graph& options, int threads) {
  if (!options.links.empty()) {
    InputFiles files;
    return read_linked_tables(options, files, threads);
  }
  const bool is_matlab = options.format == "mat" || (options.format == "auto" && is_matlab_file(options.path));
  if (!is_matlab) return read_bytes(ByteSource(options.path), options, threads);
  return build_from(options.path, options, [&](ReadContext& context) {
    read_matlab(options.path, context);
    context.reading.format = "mat";
  });
}

void look_at_edge_table(ByteSource bytes, const Config::Graph& options, const std::function<void(Table&)>& look) {
  const WantedTable wanted = wanted_edges(bytes.name(), options);
  TextSource text = open_text(std::move(bytes), wanted);
  try {
    Table table(text, wanted.options);
    if (table.sample().empty()) fail_at(text.name(), 0, "no edges; give a table with at least one row");
    look(table);
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
}

}  // namespace rwne
