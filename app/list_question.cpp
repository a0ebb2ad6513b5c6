#include "list_question.h"

#include "rwne/search/scan.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

// `every` gives the nodes of --all, and `find` a name's number.
std::vector<NodeId> asked_nodes(const ListQuestion& question, const Names& names, const Kinds& kinds,
                                const std::function<std::vector<NodeId>()>& every,
                                const std::function<NodeId(const std::string&)>& find) {
  if (question.all == (question.is_list || !question.nodes.empty()))
    throw InputError("name some nodes or give --all, but not both");
  if (question.all) return every();
  std::vector<NodeId> nodes;
  for (std::size_t place = 0; place < question.nodes.size(); ++place) {
    try {
      if (question.fail_alone) require_node(question.nodes[place], names, kinds, question.kind);
      nodes.push_back(find(question.nodes[place]));
    } catch (const UnknownNode& error) {
      if (!question.fail_alone) throw;
      question.fail_alone(place, error.what());
    }
  }
  return nodes;
}

Json path_json(std::span<const NamedStep> path, const Showing& showing) {
  const auto name = [&](NodeId node) { return node == kNoNode ? Json() : Json(showing.name_of(node)); };
  Json facts = Json::array();
  for (const NamedStep& step : path) {
    facts.push_back({{"source", name(step.source)},
                     {"relation", step.relation.empty() ? Json() : Json(step.relation)},
                     {"target", name(step.target)}});
  }
  return facts;
}

}  // namespace

std::string path_text(std::span<const NamedStep> path, const Showing& showing) {
  const auto name = [&](NodeId node) { return node == kNoNode ? "visitor" : showing.name_of(node); };
  std::string text(name(path[0].is_against ? path[0].target : path[0].source));
  for (const auto& [source, relation, target, is_against] : path) {
    const std::string shaft = relation.empty() ? "-" : fmt::format("-{}-", relation);
    text += is_against ? fmt::format(" <{} {}", shaft, name(source)) : fmt::format(" {}> {}", shaft, name(target));
  }
  return text;
}

void require_node(const std::string& name, const Names& names, const Kinds& kinds, const std::string& kind) {
  // A wrong kind is the fault of the whole question, so it is looked up even for an unknown node.
  const KindId wanted = kind.empty() ? 0 : kinds.named(kind);
  const auto fits = [&](NodeId node) { return kind.empty() || kinds.of[node] == wanted; };
  if (std::ranges::none_of(nodes_called(name, names, kinds), fits))
    throw UnknownNode("no {} is named {}", kind.empty() ? "node" : kind, quote(name));
}

bool ask_similar(const Answerer& answerer, const ListQuestion& question, const RecommendationSink& sink,
                 const Hooks& hooks) {
  const std::string& kind = question.kind;
  const std::vector<NodeId> rows = asked_nodes(
      question, answerer.vectors().names, answerer.kinds(),
      [&] { return kind.empty() ? all_rows(answerer.vectors().names.size()) : answerer.rows_of_kind(kind); },
      [&](const std::string& name) { return answerer.row_of(name, kind); });
  const ListOptions& list = question.list;
  const SimilarOptions options{list.top, {}, list.exact, list.threads, list.filter, list.among};
  const auto pass_on = [&](NodeId row, std::span<const Answer> found) { sink(row, {{found.begin(), found.end()}}); };
  return answerer.similar(rows, options, pass_on, hooks);
}

void ask_recommend(const Answerer& answerer, const ListQuestion& question, const RecommendationSink& sink,
                   const Hooks& hooks) {
  const bool asks_for_nodes = question.all || question.is_list || !question.nodes.empty();
  if (!asks_for_nodes && question.list.like.empty())
    throw InputError("name some nodes, or give --all, or give --like for a visitor who is not in the graph");
  if ((question.all || question.nodes.size() > 1) && !question.list.like.empty())
    throw InputError("the items of --like belong to one node, or to a visitor; name only one");
  if (!asks_for_nodes) return sink(kNoNode, answerer.recommend_like({}, question.list, hooks));
  const std::vector<NodeId> nodes = asked_nodes(
      question, answerer.graph_nodes(hooks), answerer.graph_kinds(),
      [&] { return answerer.nodes_to_recommend_for(question.kind, hooks, question.list); },
      [&](const std::string& name) {
        return answerer.graph_node(name, answerer.kind_that_asks(name, question.kind, question.list, hooks), hooks);
      });
  answerer.recommend_with_reasons(nodes, question.list, sink, hooks);
}

std::vector<std::string> shown_headings(const Showing& showing, const ListQuestion& question,
                                        std::vector<std::string> taken) {
  if (question.list.why) taken.insert(taken.end(), {"because", "path"});
  return showing.headings(taken);
}

std::vector<std::string_view> names_of(std::span<const NodeId> nodes, const Showing& showing) {
  std::vector<std::string_view> names(nodes.size());
  std::ranges::transform(nodes, names.begin(), [&](NodeId node) { return showing.name_of(node); });
  return names;
}

ListJson::ListJson(const Answerer& answerer, const ListQuestion& question, ListWords words)
    : question_(question),
      words_(words),
      showing_(answerer, question.showing, words.numbers),
      shown_(shown_headings(showing_, question, {"name", words.score})) {}

std::string ListJson::next(NodeId node, const Recommendations& list) {
  Json answers = Json::array();
  for (std::size_t place = 0; place < list.answers.size(); ++place) {
    const auto [other, score] = list.answers[place];
    Json& answer = answers.emplace_back();
    answer["name"] = showing_.name_of(other);
    answer[words_.score] = score;
    const auto cells = showing_.cells_of(other);
    for (std::size_t i = 0; i < cells.size(); ++i) answer[shown_[i]] = as_json(cells[i]);
    if (question_.list.why) answer["because"] = names_of(list.because[place], showing_);
    if (!list.paths.empty()) answer["path"] = path_json(list.paths[place], showing_);
  }
  Json result = {{"node", nullptr}, {words_.list, std::move(answers)}};
  if (node == kNoNode || list.are_only_popular) result["only_popular"] = list.are_only_popular;
  const bool is_as_asked = question_.is_single() && !question_.showing.plain_ids;
  if (node != kNoNode) result["node"] = is_as_asked ? question_.nodes[0] : std::string(showing_.name_of(node));
  return question_.is_single() ? dump_json(result) : among_results(result);
}

std::string ListJson::failure(const std::string& node, const std::string& error) {
  return among_results({{"node", node}, {"error", error}});
}

std::string ListJson::among_results(const Json& result) {
  return (std::exchange(has_begun_, true) ? "," : "{\"results\":[") + dump_json(result);
}

std::string ListJson::end() const {
  if (question_.is_single()) return "\n";
  return has_begun_ ? "]}\n" : "{\"results\":[]}\n";
}

}  // namespace rwne::app
