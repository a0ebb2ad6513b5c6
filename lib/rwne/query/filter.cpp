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
  column.require_one_value_each();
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

// A server is asked the same few conditions again and again. One that cannot be tried on every row is not remembered,
// since the rows that other filters leave may still allow it.
void keep_where_as_remembered(const std::string& text, const Names& names, const Answerer& answerer,
                              std::vector<bool>& passes) {
  const auto try_on_all = [&] {
    std::vector<bool> holds(names.size(), true);
    keep_where(text, names, answerer, holds);
    return holds;
  };
  if (&names != &answerer.vectors().names) return keep_where(text, names, answerer, passes);
  try {
    const std::shared_ptr<const std::vector<bool>> holds = answerer.recent_conditions().get(text, try_on_all);
    for (NodeId node = 0; node < names.size(); ++node) passes[node] = passes[node] && (*holds)[node];
  } catch (const InputError&) {
    keep_where(text, names, answerer, passes);
  }
}

}  // namespace

std::shared_ptr<const std::vector<bool>> RecentConditions::get(const std::string& condition,
                                                               const std::function<std::vector<bool>()>& make) const {
  constexpr std::size_t kMostRemembered = 64;
  {
    const std::lock_guard lock(mutex_);
    const auto found = std::ranges::find(newest_first_, condition, &Entry::first);
    if (found != newest_first_.end()) {
      newest_first_.splice(newest_first_.begin(), newest_first_, found);
      return found->second;
    }
  }
  auto holds = std::make_shared<const std::vector<bool>>(make());
  const std::lock_guard lock(mutex_);
  newest_first_.emplace_front(condition, holds);
  if (newest_first_.size() > kMostRemembered) newest_first_.pop_back();
  return holds;
}

std::vector<bool> nodes_that_pass(const Filter& filter, const Names& names, const Kinds& kinds,
                                  const Answerer& answerer, const Hooks& hooks) {
  if (filter.empty()) return {};
  std::vector<bool> passes =
      filter.only ? listed_nodes(*filter.only, "allow", names, kinds, hooks) : std::vector<bool>(names.size(), true);
  const std::vector<bool> is_excluded = listed_nodes(filter.exclude, "exclude", names, kinds, hooks);
  for (NodeId node = 0; node < names.size(); ++node) passes[node] = passes[node] && !is_excluded[node];
  for (const std::string& condition : filter.where) keep_where_as_remembered(condition, names, answerer, passes);
  if (!contains(passes, true)) hooks.warn("no node passes the filters, so the lists are empty");
  return passes;
}

}  // namespace rwne
