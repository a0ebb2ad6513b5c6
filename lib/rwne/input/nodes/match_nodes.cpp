#include "rwne/input/nodes/match_nodes.h"

#include <filesystem>
#include <functional>

#include "rwne/input/guess/column_words.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

void rename(Names& nodes, const std::function<std::string(std::string_view)>& new_name) {
  Names renamed;
  for (std::size_t i = 0; i < nodes.size(); ++i) renamed.add(new_name(nodes[i]));
  nodes = std::move(renamed);
}

// The kinds that have about as many of `ids` as any.
std::vector<KindId> kinds_that_fit(const std::vector<std::size_t>& known) {
  const std::size_t most = *std::max_element(known.begin(), known.end());
  std::vector<KindId> fitting;
  for (std::size_t kind = 0; kind < known.size(); ++kind) {
    if (most > 0 && 10 * known[kind] >= 9 * most) fitting.push_back(static_cast<KindId>(kind));
  }
  return fitting;
}

// `known` counts the `ids` that each kind has.
std::optional<KindId> choose_kind(const Names& ids, const IdSource& source, const std::vector<std::size_t>& known,
                                  const Kinds& kinds) {
  if (source.kind != "auto") return kinds.named(source.kind);
  const std::vector<KindId> fitting = kinds_that_fit(known);
  const std::optional<KindId> of_column = kind_named_like(source.column, kinds);
  if (of_column && (known[*of_column] > 0 || fitting.empty())) return of_column;
  if (fitting.size() < 2) return fitting.empty() ? std::nullopt : std::optional(fitting[0]);

  const std::string file = std::filesystem::path(source.file).filename();
  const std::optional<KindId> of_file = kind_named_like(file.substr(0, file.find('.')), kinds);
  if (of_file && contains(fitting, *of_file)) return of_file;
  std::vector<KindId> exact;
  std::copy_if(fitting.begin(), fitting.end(), std::back_inserter(exact), [&](KindId kind) {
    return known[kind] == ids.size() && std::count(kinds.of.begin(), kinds.of.end(), kind) == std::ssize(ids);
  });
  if (exact.size() == 1) return exact[0];
  std::vector<std::string> choices(fitting.size());
  std::transform(fitting.begin(), fitting.end(), choices.begin(), [&](KindId kind) { return kinds.names[kind]; });
  throw ContentError("these ids may be of the kind {}; {}", quoted_in_words(choices, "or"), source.remedy);
}

// The kind of nearly all of `ids`, which are names of nodes.
std::optional<KindId> kind_of_names(const Names& ids, const Names& names, const Kinds& kinds) {
  std::vector<std::size_t> known(kinds.count());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (const std::optional<NodeId> node = names.find(ids[i])) ++known[kinds.of[*node]];
  }
  const auto most = std::max_element(known.begin(), known.end());
  const bool is_clear = *most > 0 && 10 * *most >= 9 * names.count_known(ids);
  return is_clear ? std::optional(static_cast<KindId>(most - known.begin())) : std::nullopt;
}

void match_kind_of_labels(Labels& labels, const Names& names, const Kinds& kinds, const Config& config) {
  const IdSource source{config.graph.labels, labels.node_column, config.labels.kind, "say which with labels.kind"};
  try {
    match_kind(labels.nodes, source, names, kinds);
  } catch (const ContentError& error) {
    if (kinds.are_linked_tables()) throw;
    labels.warnings.emplace_back(error.what());  // Labels play no part in training.
  }
}

// One column without gaps, in which hardly anything comes twice, is no label for each node.
bool lists_members_of(const std::string& ranked_class, const Labels& labels, const Config& config) {
  const bool has_repeats = 2 * labels.classes.size() <= labels.nodes.size();
  const bool has_gaps = labels.lines > labels.nodes.size();
  return !ranked_class.empty() && labels.by_line && config.labels.layout == "auto" && !has_repeats && !has_gaps;
}

void turn_into_members(const std::string& label, Labels& labels) {
  LabelsBuilder builder;
  for (std::size_t id = 0; id < labels.classes.size(); ++id) builder.add(labels.classes[id], label);
  Labels members = builder.build();
  members.warnings = std::move(labels.warnings);
  labels = std::move(members);
}

// The nodes that could have had a label like that of the first labelled node.
std::size_t count_its_kind(const Labels& labels, const Names& names, const Kinds& kinds) {
  const std::optional<NodeId> first = names.find(labels.nodes[0]);
  return first && kinds.exist() ? kinds.members(kinds.of[*first]).size() : names.size();
}

void require_classes(const Labels& labels, const Names& names, const Kinds& kinds, const LabelUse& use) {
  const std::size_t nodes = labels.nodes.size();
  const std::size_t classes = labels.classes.size();
  const bool lists_members =
      labels.members.size() >= 2 * nodes && classes > nodes && 10 * names.count_known(labels.classes) >= 9 * classes;
  if (lists_members)
    throw ContentError(
        "the labels are names of nodes, as if each line listed a community; set labels.layout=communities");
  if (classes == 1 && use.ranked_class.empty()) {
    throw ContentError(
        "all nodes have the one class {}; choose another column with labels.label, set labels.layout, or find more of "
        "it with `classify --rank`",
        quote(labels.classes[0]));
  }
  // One example of each class will do, if the classes have room for further members.
  const bool all_differ = nodes >= 4 && 10 * classes >= 9 * nodes && 2 * classes > labels.members.size();
  if (all_differ && 2 * classes > count_its_kind(labels, names, kinds)) {
    throw ContentError(
        "{} nodes have {} classes, so these are no classes; choose another column with labels.label, set "
        "labels.layout, or learn a number with `predict`",
        nodes, classes);
  }
}

}  // namespace

std::optional<KindId> kind_named_like(std::string_view name, const Kinds& kinds) {
  if (const std::optional<KindId> same = kinds.find(name)) return same;
  const std::string stem = stem_of(name);
  for (std::size_t kind = 0; kind < kinds.count() && !stem.empty(); ++kind) {
    const std::string own = stem_of(kinds.names[kind]);
    if (stem == own || stem == own + "s" || stem + "s" == own) return static_cast<KindId>(kind);
  }
  return std::nullopt;
}

std::optional<KindId> match_kind(Names& ids, const IdSource& source, const Names& names, const Kinds& kinds) {
  if (!kinds.exist() || !kinds.prefixed || names.count_known(ids) > 0) {
    if (source.kind != "auto") return kinds.named(source.kind);
    return kinds.exist() ? kind_of_names(ids, names, kinds) : std::nullopt;
  }
  std::vector<std::size_t> known(kinds.count());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    for (const NodeId node : nodes_called(ids[i], names, kinds)) ++known[kinds.of[node]];
  }
  const std::optional<KindId> kind = choose_kind(ids, source, known, kinds);
  if (kind) rename(ids, [&](std::string_view id) { return kinds.name_for(*kind, id); });
  return kind;
}

void count_as_graph_does(Names& nodes, const Names& names, std::size_t lines) {
  if (names.find("0") || !names.find("1") || !names.find(std::to_string(std::max(nodes.size(), lines)))) return;
  rename(nodes, [](std::string_view line) { return std::to_string(parse_count(line).value_or(0) + 1); });
}

void match_labels(Labels& labels, const Names& names, const Kinds& kinds, const Config& config, const LabelUse& use) {
  if (lists_members_of(use.ranked_class, labels, config)) turn_into_members(use.ranked_class, labels);
  const std::size_t nodes = labels.nodes.size();
  if (labels.by_line) count_as_graph_does(labels.nodes, names, labels.lines);
  match_kind_of_labels(labels, names, kinds, config);
  if (!use.as_numbers) require_classes(labels, names, kinds, use);
  if (names.size() == 0) return;
  // Any column of numbers reads so, even one of ids.
  if (use.as_numbers && labels.by_line && !labels.has_given_layout && labels.lines != names.size()) {
    throw ContentError(
        "there are {} values without their nodes, for {} nodes; add a column of nodes, or set labels.layout=by_line if "
        "line i is node i",
        labels.lines, names.size());
  }
  if (2 * names.count_known(labels.nodes) < std::min(nodes, names.size())) {
    labels.warnings.push_back(fmt::format(
        "most labelled nodes are not in the graph, whose names look like {}; check labels.node and labels.layout",
        quote(names[0])));
  } else if (labels.by_line && std::max(nodes, labels.lines) != names.size()) {
    labels.warnings.push_back(
        fmt::format("line i is taken to label node i, but there are {} lines and {} nodes; check labels.layout",
                    std::max(nodes, labels.lines), names.size()));
  }
}

}  // namespace rwne
