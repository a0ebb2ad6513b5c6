#pragma once

// What tables with a row for each node share, whether they hold features or titles: the header, and the column of ids.

#include "rwne/config/config.h"
#include "rwne/graph/kinds.h"
#include "rwne/input/table/table.h"

namespace rwne {

/// The nodes that such a table is about. Both must outlive what is made from this.
struct KnownNodes {
  const Names& names;
  const Kinds& kinds;
  std::function<bool(std::string_view)> has_other{};  // For further ids that count as known.

  /// Whether `cell` is a node's name or its plain id.
  bool has(std::string_view cell) const;
};

/// Whether `cell` says that a value is not known.
bool is_unknown_value(std::string_view cell);

/// The options for reading it, by the section `features`.
TableOptions node_table_options(const KnownNodes& nodes, const Config& config);

/// Whether a sheet has a row for each of some nodes.
bool could_describe_nodes(const Table& table, const KnownNodes& nodes);

/// The column that is named after a kind, or else that names the most nodes, each once.
std::size_t find_id_column(const Table& table, const KnownNodes& nodes);

}  // namespace rwne
