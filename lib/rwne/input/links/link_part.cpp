#include "rwne/input/links/link_part.h"

#include "rwne/config/links.h"
#include "rwne/input/guess/cell_lists.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// One end of a part: its column, and the kind of its nodes, which is empty until it is known.
struct End {
  std::string column, kind;
  char list_separator = '\0';
  bool has_repeats = true;
};

End end_from(const std::string& setting) {
  const std::size_t equals = setting.rfind('=');
  if (equals == std::string::npos) return {setting, ""};
  End end{std::string(trim(setting.substr(0, equals))), std::string(trim(setting.substr(equals + 1)))};
  if (end.column.empty() || end.kind.empty())
    throw InputError("{} lacks a column or a kind; write COLUMN=KIND, such as actor_1=actor", quote(setting));
  return end;
}

bool is_table_format(const std::string& format) {
  return is_one_of(format, {"auto", "edgelist", "csv", "tsv", "json", "xlsx", "parquet"});
}

// Fills in what the top of the table shows of each end. `keys` name the first end and the others in messages.
void survey(const Config::Graph& options, InputFiles& files, const std::array<std::string, 2>& keys,
            std::span<End> ends) {
  look_at_edge_table(files.open(options.path), options, [&](const Table& table) {
    std::size_t source = 0;
    for (std::size_t i = 0; i < ends.size(); ++i) {
      End& end = ends[i];
      const std::size_t column = table.find_column(keys[i == 0 ? 0 : 1], end.column);
      if (i == 0) source = column;
      if (i > 0 && column == source)
        fail_at(table.name(), 0, fmt::format("{} is both the source and a target; change one", quote(end.column)));
      if (end.kind.empty() && column < table.header().size()) end.kind = table.header()[column];
      const Cells cells(table.sample(), column);
      end.list_separator = list_separator_of(cells);
      end.has_repeats = !cells.unique();
    }
  });
}

GraphFile read_table(const Config::Graph& options, InputFiles& files, int threads) {
  return files.is_on_disk(options.path) ? read_graph(options, threads) : read_graph(files.open(options.path), options);
}

// Only a target's cells may be lists, so a source with lists trades places with it.
LinkPart read_part(Config::Graph options, End source, End target, InputFiles& files, int threads) {
  const bool has_lists_in_source = source.list_separator != '\0' && options.list_separator != "none";
  const bool is_turned = has_lists_in_source && target.list_separator == '\0' && options.directed != true;
  if (is_turned) std::swap(source, target);
  const bool found_lists = options.list_separator == "auto" && target.list_separator != '\0';
  if (found_lists) options.list_separator = std::string(1, target.list_separator);
  options.source = source.column;
  options.target = target.column;
  options.sides = !is_same_kind(source.kind, target.kind);
  LinkPart part{read_table(options, files, threads), {source.kind, target.kind}};
  Reading& reading = part.file.reading;
  if (found_lists) {
    reading.note("cells in column {} list nodes between '{}' (graph.list_separator)", reading.target_column,
                 target.list_separator);
  }
  if (has_lists_in_source && !is_turned && options.list_separator != "none") {
    fail_at(
        options.path, 0,
        fmt::format("cells in column {} look like lists, and only a target can list nodes; give each source a row of "
                    "its own, or set graph.list_separator=none",
                    reading.source_column));
  }
  if (!is_turned) return part;
  Kinds& kinds = part.file.graph.kinds;
  for (KindId& side : kinds.of) side = 1 - side;
  for (Fact& fact : part.file.graph.facts) std::swap(fact.source, fact.target);
  std::swap(kinds.names[0], kinds.names[1]);
  std::swap(part.kinds[0], part.kinds[1]);
  return part;
}

bool is_same_file(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return a == b || std::filesystem::equivalent(a, b, ignored);
}

std::vector<LinkPart> read_link_parts(const Config::Graph& graph, std::size_t number, InputFiles& files, int threads) {
  const Config::Link& link = graph.links[number - 1];
  const bool is_own_file = is_same_file(link.path, graph.path);
  Config::Graph options = options_of_link(link, graph, is_own_file);
  std::vector<End> ends{end_from(link.source)};
  for (const std::string& target : link.targets) ends.push_back(end_from(target));
  const std::string key = fmt::format("graph.links.{}.", number);
  options.source = ends[0].column;
  options.target = ends.at(1).column;
  if (is_table_format(options.format)) survey(options, files, {key + "source", key + "targets"}, ends);
  for (End& end : ends) {
    if (!is_table_format(options.format)) end = {"auto", end.kind.empty() ? end.column : end.kind};
    if (end.kind.empty())
      fail_at(link.path, 0, fmt::format("column {0} has no name; say what it holds, as {0}=KIND", end.column));
  }
  // Otherwise a number in the row is about the source, or about another pair of its columns.
  const bool is_about_one_pair = ends.size() == 2 && ends[0].has_repeats && !is_own_file;
  if (!is_about_one_pair && options.weight == "auto" && !options.weighted) options.weighted = false;
  if (!is_about_one_pair && options.relation == "auto") options.relation = "none";

  std::vector<LinkPart> parts;
  for (const End& target : std::span(ends).subspan(1)) {
    parts.push_back(read_part(options, ends[0], target, files, threads));
    parts.back().table = number;
  }
  return parts;
}

bool is_kind_of_link(const std::string& kind, const std::vector<LinkPart>& links) {
  return std::any_of(links.begin(), links.end(), [&](const LinkPart& link) {
    return is_same_kind(kind, link.kinds[0]) || is_same_kind(kind, link.kinds[1]);
  });
}

// The kind of a link's source that has the most of the ids on one side of `own`. Empty if none has any.
std::string kind_with_same_ids(const LinkPart& own, std::size_t side, const std::vector<LinkPart>& links,
                               const std::string& taken) {
  const Graph& graph = own.file.graph;
  std::string best;
  std::size_t most = 0;
  for (const LinkPart& link : links) {
    std::size_t shared = 0;
    for (NodeId node = 0; node < link.file.graph.nodes() && link.kinds[0] != taken; ++node) {
      if (link.side_of(node) != 0) continue;
      const auto same = graph.names.find(graph.kinds.name_for(static_cast<KindId>(side), link.id_of(node)));
      shared += same && own.side_of(*same) == side ? 1 : 0;
    }
    if (shared > most) std::tie(best, most) = std::pair(link.kinds[0], shared);
  }
  return best;
}

// For a table whose header names no kinds, such as source,target.
void adopt_kinds(LinkPart& own, const std::vector<LinkPart>& links) {
  const bool has_sides = own.file.graph.kinds.exist();
  Reading& reading = own.file.reading;
  for (std::size_t side = 0; side < (has_sides ? 2 : 1); ++side) {
    if (is_kind_of_link(own.kinds[side], links)) continue;
    const std::string kind = kind_with_same_ids(own, side, links, own.kinds[1 - side]);
    if (kind.empty()) continue;
    own.kinds[side] = kind;
    const std::array ends{"sources", "targets"};
    const char* remedy =
        reading.source_column.empty() ? "" : "; --source COLUMN=KIND and --target COLUMN=KIND settle it";
    reading.warn("the graph's own table does not name its kinds, so its {} are taken for {}, which has those ids{}",
                 has_sides ? ends[side] : "nodes", quote(kind), remedy);
  }
  if (own.kinds[0].empty()) own.kinds[0] = "node";
  if (!has_sides) own.kinds[1] = own.kinds[0];
}

// "2" for "2 (target)".
std::string number_of_column(const std::string& described) { return described.substr(0, described.find(' ')); }

}  // namespace

std::vector<LinkPart> read_link(const Config::Graph& graph, std::size_t number, InputFiles& files, int threads) {
  try {
    std::vector<LinkPart> parts = read_link_parts(graph, number, files, threads);
    for (LinkPart& part : parts) {
      for (std::string& note : part.file.reading.notes) note = with_keys_of_link(note, number);
      for (std::string& warning : part.file.reading.warnings) warning = with_keys_of_link(warning, number);
    }
    return parts;
  } catch (const InputError& error) {
    throw InputError("{}", with_keys_of_link(error.what(), number));
  }
}

LinkPart read_own_table(const Config::Graph& graph, const std::vector<LinkPart>& links, InputFiles& files,
                        int threads) {
  std::array ends{end_from(graph.source), end_from(graph.target)};
  const bool is_renamed = !ends[0].kind.empty() || !ends[1].kind.empty();
  Config::Graph options = graph;
  options.links.clear();
  options.has_links = true;
  options.source = ends[0].column;
  options.target = ends[1].column;
  LinkPart own{read_table(options, files, threads), {}};
  const Reading& reading = own.file.reading;
  const bool has_sides = own.file.graph.kinds.exist();
  for (const std::size_t side : {0, 1}) {
    if (has_sides && ends[side].kind.empty()) ends[side].kind = own.file.graph.kinds.names[side];
  }
  if (!reading.source_column.empty() && is_table_format(options.format)) {
    ends[0].column = number_of_column(reading.source_column);
    ends[1].column = number_of_column(reading.target_column);
    survey(options, files, {"graph.source", "graph.target"}, ends);
  }

  const bool names_differ = !ends[0].kind.empty() && !ends[1].kind.empty() && !is_same_kind(ends[0].kind, ends[1].kind);
  const bool links_use_source = is_kind_of_link(ends[0].kind, links);
  const bool links_use_target = is_kind_of_link(ends[1].kind, links);
  const bool has_sign_of_two =
      has_sides || is_renamed || reading.sides_were_withdrawn || (links_use_source && links_use_target);
  const bool are_two = names_differ && has_sign_of_two && graph.sides != false;
  if (!are_two) {
    const bool target_names_both = ends[0].kind.empty() || (links_use_target && !links_use_source);
    ends[0].kind = ends[1].kind = ends[target_names_both ? 1 : 0].kind;
  }
  own.kinds = {ends[0].kind, ends[1].kind};
  const bool has_lists = ends[0].list_separator != '\0' || ends[1].list_separator != '\0';
  if (are_two != has_sides || has_lists) own = read_part(options, ends[0], ends[1], files, threads);
  if (!is_renamed && (!are_two || own.kinds[0] == kUnnamedSides[0])) adopt_kinds(own, links);
  return own;
}

}  // namespace rwne
