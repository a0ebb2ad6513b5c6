#include "rwne/input/nodes/read_forget_list.h"

#include <fmt/ranges.h>

#include "rwne/input/guess/other_spellings.h"
#include "rwne/input/nodes/match_nodes.h"
#include "rwne/input/nodes/read_id_list.h"
#include "rwne/input/open_text.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/table_writer.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using NamedPair = std::pair<std::string, std::string>;
using ColumnPair = std::pair<std::size_t, std::size_t>;

// What a dataset has anywhere, or has forgotten.
class HeldNames {
 public:
  explicit HeldNames(const Dataset& held) : held_(held), graph_(held.graph), forgotten_(held.lineage.forgotten) {}

  /// What `cell` may stand for: one name, or one for each kind that has this id.
  std::vector<std::string> called(std::string_view cell) const {
    const std::string id = whole_number_in_float(cell).value_or(std::string(without_formula_guard(cell)));
    for (const std::string& name : {std::string(cell), id}) {
      if (has(name)) return {name};
    }
    std::vector<std::string> names;
    for (std::size_t kind = 0; graph_.kinds.prefixed && kind < graph_.kinds.count(); ++kind) {
      if (std::string name = graph_.kinds.name_for(static_cast<KindId>(kind), id); has(name))
        names.push_back(std::move(name));
    }
    return names;
  }

  /// The pair that two cells stand for, if it has any row. Where its kinds differ, so may its order.
  std::optional<NamedPair> pair_called(std::string_view source, std::string_view target) const {
    const std::vector<std::string> targets = called(target);
    const std::vector<std::string> sources = called(source);
    for (const std::string& from : sources) {
      for (const std::string& to : targets) {
        if (are_paired(from, to)) return NamedPair(from, to);
      }
    }
    return std::nullopt;
  }

  /// Whether it was forgotten before, though its ends may have gone with it.
  bool was_forgotten(std::string_view source, std::string_view target) const {
    const Kinds& kinds = graph_.kinds;
    const auto keys_of = [&](std::string_view cell) {
      std::vector<std::string> keys{whole_number_in_float(cell).value_or(std::string(cell))};
      for (std::size_t kind = 0; kind < kinds.count(); ++kind)
        keys.push_back(Forgotten::key_of(kinds, static_cast<KindId>(kind), keys[0]));
      return keys;
    };
    for (const std::string& from : keys_of(source)) {
      for (const std::string& to : keys_of(target)) {
        if (forgotten_.time_of(Forgotten::key_of(from, to, graph_.directed))) return true;
      }
    }
    return false;
  }

 private:
  bool has(const std::string& name) const {
    const auto has_row = [&](const NodeTable& table) { return table.nodes.find(name).has_value(); };
    return graph_.names.find(name) || std::ranges::any_of(held_.catalogue, has_row) ||
           (held_.labels && held_.labels->nodes.find(name)) ||
           (graph_.kinds.prefixed ? forgotten_.time_of(name).has_value()
                                  : forgotten_.has_node_called(name, graph_.kinds));
  }

  bool are_paired(const std::string& from, const std::string& to) const {
    const std::optional<NodeId> a = graph_.names.find(from);
    const std::optional<NodeId> b = graph_.names.find(to);
    if (!a || !b) return false;
    const auto leads = [&](NodeId source, NodeId target) {
      const auto ends = [](const Fact& fact) { return Edge{fact.source, fact.target}; };
      return graph_.has_arc(source, target) || std::ranges::binary_search(graph_.disliked, Edge{source, target}) ||
             std::ranges::binary_search(graph_.facts, Edge{source, target}, {}, ends);
    };
    const bool may_turn = !graph_.directed || graph_.kinds.kind_of(*a) != graph_.kinds.kind_of(*b);
    return leads(*a, *b) || (may_turn && leads(*b, *a)) || std::ranges::binary_search(graph_.disliked, Edge{*b, *a});
  }

  const Dataset& held_;
  const Graph& graph_;
  const Forgotten& forgotten_;
};

class ForgetReader {
 public:
  ForgetReader(const Dataset& held, const Config::Graph& options)
      : names_(held), graph_(held.graph), options_(options) {}

  ForgetList read(const std::string& path, InputFiles& files) {
    const KnownNodes known{graph_.names, graph_.kinds, [&](std::string_view id) { return !names_.called(id).empty(); }};
    const WantedTable wanted{"auto", "auto", id_list_options(known), nullptr, true};
    TextSource text = open_text(files.open(path), wanted);
    try {
      Table table(text, wanted.options);
      if (const std::optional<ColumnPair> columns = columns_of_pairs(table)) return read_pairs(table, *columns);
    } catch (const ContentError& error) {
      text.fail("{}", error.what());
    }
    for (const std::string& id : read_id_list(path, known, files)) add_node(id);
    return std::move(list_);
  }

  bool met_known() const { return met_known_; }
  const std::vector<std::string>& unknown_ids() const { return unknown_ids_; }

 private:
  // Those that the header names as two ends.
  std::optional<ColumnPair> named_ends(const Row& header) const {
    const auto column_of = [&](const std::string& name, std::optional<KindId> kind) {
      const auto is_it = [&](const std::string& cell) {
        return header_word(cell) == header_word(name) || (kind && kind_named_like(cell, graph_.kinds) == kind);
      };
      return static_cast<std::size_t>(std::ranges::find_if(header, is_it) - header.begin());
    };
    const KindPair link = graph_.kinds.main_link();
    for (const ColumnPair& ends :
         {ColumnPair(column_of(options_.source, link.source), column_of(options_.target, link.target)),
          ColumnPair(column_of("source", {}), column_of("target", {}))}) {
      if (ends.first != ends.second && std::max(ends.first, ends.second) < header.size()) return ends;
    }
    return std::nullopt;
  }

  // Nothing for a list of nodes.
  std::optional<ColumnPair> columns_of_pairs(const Table& table) const {
    if (const std::optional<ColumnPair> ends = named_ends(table.header())) return ends;
    const auto rows = table.sample();
    const std::size_t width = std::min(widest_row(rows), kMostColumns);
    if (table.header().empty()) {
      const auto is_one_name = [&](const Row& row) {
        const auto is_cut_at = [&](const char* mark) {
          return !names_.called(fmt::to_string(fmt::join(row, mark))).empty();
        };
        return std::ranges::any_of(std::array{" ", ",", ", "}, is_cut_at);
      };
      const auto has_node = [&](const std::string& cell) { return !names_.called(cell).empty(); };
      const auto is_several = [&](const Row& row) {
        return filled_cells(row) > 1 && !is_one_name(row) &&
               (std::ranges::any_of(row, has_node) || names_.was_forgotten(row[0], row[1]));
      };
      if (std::ranges::none_of(rows, is_several)) return std::nullopt;
      if (width == 2) return ColumnPair(0, 1);
      throw ContentError("it is open which of these columns to forget; {}", kForms);
    }
    for (std::size_t second = 1; second < width; ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        const auto pairs = std::ranges::count_if(rows, [&](const Row& row) {
          return second < row.size() &&
                 (names_.pair_called(row[first], row[second]) || names_.was_forgotten(row[first], row[second]));
        });
        if (pairs == 0) continue;
        if (2 * pairs > std::ssize(rows)) return ColumnPair(first, second);
        throw ContentError("columns {} and {} may be pairs; {}", table.describe_column(first),
                           table.describe_column(second), kForms);
      }
    }
    return std::nullopt;
  }

  ForgetList read_pairs(Table& table, ColumnPair columns) {
    for (const std::string& heading : table.header()) {
      if (graph_.relations.size() > 1 && heading == options_.relation)
        throw ContentError("a pair is forgotten with all its relations; remove the column {}", quote(heading));
    }
    while (table.next()) {
      const std::string_view source = table.value(columns.first);
      const std::string_view target = table.value(columns.second);
      if (table.header().empty() && table.width() == 1) {
        add_node(std::string(source));
      } else if (source.empty() || target.empty()) {
        throw ContentError("this pair lacks an end; {}", kForms);
      } else {
        add_pair(source, target);
      }
    }
    return std::move(list_);
  }

  void add_pair(std::string_view source, std::string_view target) {
    const std::optional<NamedPair> pair = names_.pair_called(source, target);
    if (pair) list_.pairs.push_back(*pair);
    if (pair || names_.was_forgotten(source, target)) {
      met_known_ = true;
      return;
    }
    list_.unknown.push_back(fmt::format("{},{}", source, target));
    for (const std::string_view id : {source, target}) {
      if (names_.called(id).empty()) unknown_ids_.emplace_back(id);
    }
  }

  void add_node(const std::string& id) {
    const std::vector<std::string> names = names_.called(id);
    if (names.size() > 1)
      throw InputError("the id {} to forget may be {}; write that, or head the list with the kind", quote(id),
                       quoted_in_words(names, "or"));
    met_known_ |= !names.empty();
    if (!names.empty()) return list_.nodes.push_back(names[0]);
    list_.unknown.push_back(id);
    unknown_ids_.push_back(graph_.kinds.prefixed ? id.substr(id.find(':') + 1) : id);
  }

  static constexpr std::size_t kMostColumns = 20;
  static constexpr const char* kForms = "give one node a line, or one pair a line in two columns";

  HeldNames names_;
  const Graph& graph_;
  const Config::Graph& options_;
  ForgetList list_;
  std::vector<std::string> unknown_ids_;
  bool met_known_ = false;
};

}  // namespace

ForgetList read_forget_list(const std::string& path, const Dataset& held, const Config::Graph& options,
                            InputFiles& files) {
  ForgetReader reader(held, options);
  ForgetList list = reader.read(path, files);
  if (const auto respelt = other_spellings(reader.unknown_ids(), held.graph); !respelt.empty()) {
    fail_at(path, 0,
            fmt::format("the run has no {}, but {}; write it so, if that is the one to forget", quote(respelt[0].given),
                        quote(respelt[0].known)));
  }
  if (list.unknown.empty() || reader.met_known()) return list;
  fail_at(path, 0,
          fmt::format("the run has none of these pairs, such as {}; give one node a line, or one of its edges a line",
                      quote(list.unknown[0])));
}

}  // namespace rwne
