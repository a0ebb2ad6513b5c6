#include "rwne/input/read_graph.h"

#include "rwne/input/choose_format.h"
#include "rwne/input/doubtful_names.h"
#include "rwne/input/formats/numpy_array.h"
#include "rwne/input/formats/workbook.h"
#include "rwne/input/open_text.h"
#include "rwne/support/machine.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

void check_graph(const std::string& name, const GraphFile& file, const Config::Graph& options) {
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
  if (options.sides == true && !file.graph.sides.exist()) {
    fail_at(name, 0,
            fmt::format("graph.sides is true, but this {} file numbers its nodes as one kind; give it as a table, or "
                        "set graph.sides=auto",
                        file.reading.format));
  }
}

// Runs `read`, builds the graph, and gives errors their place.
GraphFile build_from(const std::string& name, const Config::Graph& options,
                     const std::function<void(ReadContext&)>& read, const TextSource* text = nullptr, int threads = 1) {
  GraphFile file;
  const auto line = [&] { return text != nullptr ? text->line_number() : 0; };
  try {
    GraphBuilder builder(options.directed, options.weighted);
    if (options.repeat_rule() == Repeats::kCount) builder.count_repeats();
    ReadContext context{options, builder, file.reading, threads};
    read(context);
    file.graph = builder.build(threads);
    file.reading.cleanup = builder.cleanup();
    file.reading.first_edges = builder.first_edges();
    doubt_names(file.graph.names, file.reading);
    if (options.rules >= 2 && text != nullptr && text->is_encoding_guessed()) refuse_garbled_names(file.graph.names);
  } catch (const ContentError& error) {
    fail_at(name, line(), error.what());
  } catch (const std::bad_alloc&) {
    fail_at(name, line(),
            "the graph does not fit in the memory that this process may use; raise the limit or use a larger machine");
  }
  check_graph(name, file, options);
  return file;
}

GraphFile read_text_graph(ByteSource bytes, Config::Graph options, int threads) {
  const bool is_sheet = is_workbook(bytes);
  if (is_sheet) {
    options.separator = "tab";
    options.decimal = options.decimal == "auto" ? "." : options.decimal;
  } else if (options.format == "xlsx") {
    fail_at(bytes.name(), 0, "this is no .xlsx workbook; check graph.format");
  }
  TextSource text = open_text(std::move(bytes), options.encoding);
  const auto read = [&](ReadContext& context) {
    const TextFormat format = choose_format(text, context);
    format.read(text, context);
    context.reading.format = is_sheet ? "xlsx" : format.name;
    context.reading.encoding = text.encoding();
    if (is_sheet) context.reading.note("only the first sheet is read");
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

GraphFile read_graph(const Config::Graph& options) { return read_graph(options, available_cores()); }

GraphFile read_graph(const Config::Graph& options, int threads) {
  const bool is_matlab = options.format == "mat" || (options.format == "auto" && is_matlab_file(options.path));
  if (!is_matlab) return read_bytes(ByteSource(options.path, options.rules), options, threads);
  return build_from(options.path, options, [&](ReadContext& context) {
    read_matlab(options.path, context);
    context.reading.format = "mat";
  });
}

}  // namespace rwne
