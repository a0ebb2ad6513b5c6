#include "rwne/label/label_task.h"

#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {

LabelTask::LabelTask(const Vectors& vectors, const Labels& given, const Kinds& kinds, const std::string& kind,
                     std::vector<bool> counts, std::size_t least, const Hooks& hooks)
    : labels(given), known(vectors, labels, counts) {
  const std::size_t count = known.nodes.size();
  const std::string of_kind = kind.empty() ? "" : " of the kind " + quote(kind);
  if (count < least) {
    throw InputError("{} labelled nodes{} have vectors, which is too few; check that the names match, such as {}",
                     count, of_kind, quote(vectors.names[0]));
  }
  if (count < labels.nodes.size())
    hooks.say(fmt::format("{} of {} labelled nodes have no vector{}, and are left out", labels.nodes.size() - count,
                          labels.nodes.size(), of_kind));
  std::vector<bool> has_labels(std::max<std::size_t>(kinds.count(), 1));
  for (const NodeId row : known.rows) {
    has_labels[kinds.kind_of(row)] = true;
    counts[row] = false;
  }
  for (NodeId row = 0; row < counts.size(); ++row) {
    if (counts[row] && has_labels[kinds.kind_of(row)]) asked.push_back(row);
  }
}

}  // namespace rwne
