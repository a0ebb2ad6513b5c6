#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/input/guess/edge_header.h"
#include "rwne/input/reading.h"
#include "rwne/input/table/cells.h"

namespace rwne {

/// What each column of an edge table holds.
struct EdgeColumns {
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight;
  std::optional<std::size_t> time;
  std::optional<std::size_t> position;
  std::optional<std::size_t> relation;
  std::optional<std::size_t> direction;  // Gephi's "Type": Directed or Undirected.
  bool attributes = false;               // The third column is networkx's dict.
  char list_separator = '\0';            // Between the targets of one cell, if it lists several.
  std::optional<std::size_t> width;      // Set where a row of another width would make the reading doubtful.
};

/// What the rules for columns look at, and where they leave their notes and warnings.
struct EdgeTable {
  const Table& table;
  const Config::Graph& options;
  const EdgeColumns& columns;  // As far as they are decided.
  Reading& reading;

  Cells cells(std::size_t column) const { return {table.sample(), column}; }
  const Row& header() const { return table.header(); }
  std::size_t width() const { return widest_row(table.sample()); }
};

/// These throw ContentError, naming the key that settles it, where the columns are ambiguous.
EdgeColumns find_edge_columns(const Table& table, const Config::Graph& options, Reading& reading);
Decision<ColumnPair> find_ends(const EdgeTable& edges);
Decision<std::optional<std::size_t>> find_weight(const EdgeTable& edges);
Decision<std::optional<std::size_t>> find_relation(const EdgeTable& edges);

/// Whether the relations in `column` are what people did, such as views and purchases.
bool holds_events(const EdgeTable& edges, std::size_t column);
/// Such as "remove_from_cart".
bool undoes_liking(std::string_view event);
/// Such as "follower_id" and "followee_id".
bool names_direction(const std::string& source, const std::string& target);
/// Whether the weights are ratings.
bool holds_ratings(const EdgeTable& edges);

}  // namespace rwne
