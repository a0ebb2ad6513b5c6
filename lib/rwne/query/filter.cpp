#include "rwne/query/filter.h"

#include "rwne/input/table/condition.h"
#include "rwne/query/answerer.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// A list of what is in stock often has products that nobody has bought yet, so those are no error.
std::vector<bool> listed_nodes(const std::vector<std::string>& ids, const char* purpose, const Names& names,
                               const Kinds& kinds, const Hooks& hooks) {
  std::vector<bool> is_listed(names.size());
  std::vector<std::string_view> unknown;
  for (const std::string& id : ids) {
    std::vector<NodeId> nodes = nodes_called(id, names, kinds);
    if (nodes.empty()) nodes = nodes_called(whole_number_in_float(id).value_or(id), names, kinds);
    if (nodes.empty()) unknown.emplace_back(id);
    for (const NodeId node : nodes) is_listed[node] = true;
  }
  if (!unknown.empty()) {
    hooks.warn(fmt::format("{} of the {} ids to {} name no node, such as {}", unknown.size(), ids.size(), purpose,
                           quote(unknown[0])));
  }
  return is_listed;
}

void keep_where(const std::string& text, const Names& names, const Answerer& answerer, std::vector<bool>& passes) {
  Condition condition(text, "auto", answerer.config().graph.order_of_dates());
  const CatalogueColumn column(answerer.catalogue(), condition.column());
  std::vector<std::string_view> cells(names.size());
  for (NodeId node = 0; node < names.size(); ++node) {
    cells[node] = column.cell_of(names[node]).value_or("");
    condition.learn(cells[node]);
  }
  for (NodeId node = 0; node < names.size(); ++node) {
    try {
      if (passes[node]) passes[node] = condition.holds_for(cells[node]);
    } catch (const ContentError& error) {
      throw InputError("the row of {}: {}", quote(names[node]), error.what());
    }
  }
}

}  // namespace

std::vector<bool> nodes_that_pass(const Filter& filter, const Names& names, const Kinds& kinds,
                                  const Answerer& answerer, const Hooks& hooks) {
  if (filter.empty()) return {};
  std::vector<bool> passes =
      filter.only ? listed_nodes(*filter.only, "allow", names, kinds, hooks) : std::vector<bool>(names.size(), true);
  const std::vector<bool> is_excluded = listed_nodes(filter.exclude, "exclude", names, kinds, hooks);
  for (NodeId node = 0; node < names.size(); ++node) passes[node] = passes[node] && !is_excluded[node];
  for (const std::string& condition : filter.where) keep_where(condition, names, answerer, passes);
  if (!contains(passes, true)) hooks.warn("no node passes the filters, so the lists are empty");
  return passes;
}

}  // namespace rwne
