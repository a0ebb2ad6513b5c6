#pragma once

// How the nodes in an answer are presented: by which name, and with which columns of the node tables.

#include "rwne/graph/kinds.h"
#include "rwne/graph/nodes/catalogue.h"

namespace rwne {

class Answerer;

struct ShowOptions {
  std::vector<std::string> columns;
  bool plain_ids = false;  // Leaves out the kind before each id.
};

class Showing {
 public:
  /// Of which nodes the numbers are: rows of the vectors, or those that recommend() numbers.
  enum class Numbers { kRows, kGraphNodes };

  /// `answerer` must outlive this. Throws InputError, with the choices, for a column that no node table has.
  Showing(const Answerer& answerer, const ShowOptions& options, Numbers numbers = Numbers::kRows);

  std::string_view name_of(NodeId node) const;
  /// What to call the columns beside those named `taken`. One whose name is taken starts with shown_.
  std::vector<std::string> headings(const std::vector<std::string>& taken) const;
  /// A cell for each column, with nothing where no table fills it.
  std::vector<std::optional<std::string_view>> cells_of(NodeId node) const;

 private:
  const Names* names_;
  const Kinds* kinds_ = nullptr;  // Only for plain ids.
  std::vector<std::string> column_names_;
  std::vector<CatalogueColumn> columns_;
};

}  // namespace rwne
