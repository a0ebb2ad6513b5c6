#include "rwne/query/showing.h"

#include "rwne/query/answerer.h"
#include "rwne/support/text.h"

namespace rwne {

Showing::Showing(const Answerer& answerer, const ShowOptions& options, Numbers numbers)
    : names_(numbers == Numbers::kRows ? &answerer.vectors().names : &answerer.graph_nodes()) {
  if (options.plain_ids) kinds_ = numbers == Numbers::kRows ? &answerer.kinds() : &answerer.graph_kinds();
  for (const std::string& column : options.columns) {
    if (contains(column_names_, column)) continue;
    columns_.emplace_back(answerer.catalogue(), column);
    column_names_.push_back(column);
  }
}

std::string_view Showing::name_of(NodeId node) const {
  return kinds_ != nullptr ? kinds_->plain_id(node, (*names_)[node]) : (*names_)[node];
}

std::vector<std::string> Showing::headings(const std::vector<std::string>& taken) const {
  std::vector<std::string> headings;
  for (std::string name : column_names_) {
    while (contains(taken, name) || contains(headings, name)) name.insert(0, "shown_");
    headings.push_back(std::move(name));
  }
  return headings;
}

std::vector<std::optional<std::string_view>> Showing::cells_of(NodeId node) const {
  std::vector<std::optional<std::string_view>> cells(columns_.size());
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = columns_[i].cell_of((*names_)[node]);
  return cells;
}

}  // namespace rwne
