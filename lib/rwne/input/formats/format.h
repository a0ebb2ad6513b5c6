#pragma once

// To add a format: write its reader in a file of this folder, declare it here, add a row to the table in
// input/guess/choose_format.cpp, and add its name to graph.format in config/options.cpp.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/builder.h"
#include "rwne/graph/nodes/labels.h"
#include "rwne/input/containers/text_source.h"
#include "rwne/input/reading.h"
#include "rwne/support/plugins.h"

namespace rwne {

/// What a reader works with. It may throw ContentError; the caller adds the file and the line last read.
struct ReadContext {
  const Config::Graph& options;
  GraphBuilder& builder;
  Reading& reading;
  int threads = 1;
};

void read_edge_list(TextSource& text, ReadContext& context);
void read_adjacency_list(TextSource& text, ReadContext& context);
void read_matrix_market(TextSource& text, ReadContext& context);
void read_graphml(TextSource& text, ReadContext& context);
void read_gexf(TextSource& text, ReadContext& context);
void read_gml(TextSource& text, ReadContext& context);
void read_pajek(TextSource& text, ReadContext& context);
void read_sif(TextSource& text, ReadContext& context);
void read_konect(TextSource& text, ReadContext& context);

void read_dense_matrix(TextSource& text, ReadContext& context);
void read_edge_index(TextSource& text, ReadContext& context);
void read_baskets(TextSource& text, ReadContext& context);
void read_metis(TextSource& text, ReadContext& context);
void read_dimacs(TextSource& text, ReadContext& context);
void read_ntriples(TextSource& text, ReadContext& context);
void read_json_graph(TextSource& text, ReadContext& context);

/// An .npy or .npz file.
void read_numpy_graph(ByteSource& bytes, ReadContext& context);

bool is_matlab_file(const std::filesystem::path& path);
RWNE_IN_PLUGIN(kMatlab, read_matlab, void(const std::filesystem::path& path, ReadContext& context));
RWNE_IN_PLUGIN(kMatlab, read_matlab_labels, Labels(const std::filesystem::path& path));

}  // namespace rwne
