#pragma once

// Which nodes may be answers. A filter acts before a list is cut to its length, so a narrow one still fills it.

#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "rwne/graph/kinds.h"
#include "rwne/train/hooks.h"

namespace rwne {

class Answerer;

/// A node passes if it passes all three. A plain id stands for each node that has it.
struct Filter {
  std::optional<std::vector<std::string>> only{};
  std::vector<std::string> exclude{};
  std::vector<std::string> where{};  // Conditions on the columns of the node tables.

  bool empty() const { return !only && exclude.empty() && where.empty(); }
};

/// For which rows each of the latest conditions holds. Threads may ask at once.
class RecentConditions {
 public:
  std::shared_ptr<const std::vector<bool>> get(const std::string& condition,
                                               const std::function<std::vector<bool>()>& make) const;

 private:
  using Entry = std::pair<std::string, std::shared_ptr<const std::vector<bool>>>;

  mutable std::mutex mutex_;
  mutable std::list<Entry> newest_first_;
};

/// Whether each of `names` passes, or nothing at all for an empty filter. `hooks` are told of listed ids that name no
/// node. Throws InputError for a condition that cannot be tried.
std::vector<bool> nodes_that_pass(const Filter& filter, const Names& names, const Kinds& kinds,
                                  const Answerer& answerer, const Hooks& hooks);

}  // namespace rwne
