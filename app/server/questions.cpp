#include "questions.h"

#include "list_question.h"
#include "log.h"
#include "request_limits.h"
#include "rwne/query/find_nodes.h"
#include "rwne/query/read_pairs.h"
#include "rwne/support/text.h"

namespace rwne::server {
namespace {

using app::ListQuestion;
using enum Parameter::Type;

constexpr std::size_t kUsualTop = 10;
constexpr Parameter kTop{"top", kCount, "How many to list; 10 by default", kMostTop};
constexpr Parameter kKindOfNode{"for", kText, "The kind of the node, if its plain id fits several"};

std::vector<Parameter> list_parameters(std::initializer_list<Parameter> own) {
  std::vector<Parameter> all{
      {"node", kList, "The nodes to answer for, by name or by plain id", kMostNodes},
      kKindOfNode,
      kTop,
      {"among", kText, "List only nodes of this kind; for similar, all stands for every kind"},
      {"only", kList, "List only these nodes", kMostListedIds},
      {"exclude", kList, "List none of these nodes", kMostListedIds},
      {"where", kList, "List only nodes whose row in a node table has this, such as 'Price < 5'", kMostConditions},
      {"show", kList, "Add these columns of the node tables", kMostShownColumns},
      {"plain_ids", kFlag, "Write ids as the input had them, without their kind"}};
  all.insert(all.end(), own);
  return all;
}

ListQuestion list_question_of(const Arguments& arguments) {
  ListQuestion question{.nodes = arguments.list("node"), .kind = arguments.text("for")};
  // An empty list beside a cart is a visitor.
  question.is_list = arguments.is_list("node") && !(question.nodes.empty() && arguments.has("like"));
  question.showing = {arguments.list("show"), arguments.flag("plain_ids")};
  ListOptions& list = question.list;
  list.top = arguments.count("top", kUsualTop);
  list.threads = 1;  // The other threads have requests of their own.
  list.among = arguments.text("among");
  list.filter = {.exclude = arguments.list("exclude"), .where = arguments.list("where")};
  if (arguments.has("only")) list.filter.only = arguments.list("only");
  if (question.nodes.size() * list.top > kMostAnswers)
    throw PastLimit("the nodes times top are past the limit of {} answers; ask in several requests", kMostAnswers);
  return question;
}

template <typename Ask>
std::string lists_as_json(const Ask& ask, const OpenRun& run, ListQuestion question, app::ListWords words,
                          AnswerMetrics& metrics, const Hooks& hooks) {
  std::map<std::size_t, std::string> errors;
  if (question.is_list)
    question.fail_alone = [&](std::size_t place, const std::string& error) { errors[place] = error; };
  app::ListJson json(run.answerer, question, words);
  std::string text;
  std::size_t place = 0;
  const auto add_failures = [&] {
    for (; errors.contains(place); ++place) text += json.failure(question.nodes[place], errors[place]);
  };
  const auto add_list = [&](NodeId node, const Recommendations& list) {
    add_failures();
    text += json.next(node, list);
    ++place;
    ++metrics.lists;
    metrics.short_lists += list.answers.size() < question.list.top ? 1 : 0;
    metrics.popular_lists += list.are_only_popular ? 1 : 0;
  };
  ask(run.answerer, question, add_list, hooks);
  add_failures();
  metrics.unknown_nodes += errors.size();
  return text + json.end();
}

// The error of `find`, where it is one of a list and so fails alone.
template <typename Find>
std::optional<std::string> error_of(const Find& find, bool is_of_list, AnswerMetrics& metrics) {
  try {
    find();
    return std::nullopt;
  } catch (const UnknownNode& error) {
    if (!is_of_list) throw;
    ++metrics.unknown_nodes;
    return error.what();
  }
}

void require_edges(const OpenRun& run) {
  if (!run.why_no_recommendations.empty()) throw InputError("{}", run.why_no_recommendations);
}

std::string answer_score(const OpenRun& run, const Arguments& arguments, AnswerMetrics& metrics, const Hooks& hooks) {
  require_edges(run);
  const std::array lists{arguments.list("source"), arguments.list("target"), arguments.list("relation")};
  const auto& [sources, targets, relations] = lists;
  const std::size_t count = std::max({sources.size(), targets.size(), relations.size()});
  const auto fits = [&](const std::vector<std::string>& list) { return list.size() <= 1 || list.size() == count; };
  if (sources.empty() || targets.empty() || !std::ranges::all_of(lists, fits))
    throw InputError("give source and target, and maybe relation: each once, or once for every pair");
  const auto at = [](const std::vector<std::string>& list, std::size_t i) {
    return list.empty() ? "" : list[i % list.size()];
  };
  const Names& names = run.answerer.graph_nodes();
  const bool is_list = arguments.is_list("source") || arguments.is_list("target") || arguments.is_list("relation");
  std::vector<ScoredPair> pairs;
  Json rows = Json::array();
  for (std::size_t i = 0; i < count; ++i) {
    Json& row = rows.emplace_back(Json{{"source", at(lists[0], i)}});
    if (!relations.empty()) row["relation"] = at(relations, i);
    row["target"] = at(lists[1], i);
    const auto find = [&] {
      for (const char* end : {"source", "target"}) {
        if (is_list) app::require_node(row[end], names, run.answerer.graph_kinds());
      }
      pairs.push_back(pair_called(run.answerer, at(lists[0], i), at(lists[1], i), at(lists[2], i), hooks));
      row.update({{"source", names[pairs.back().source]}, {"target", names[pairs.back().target]}});
    };
    if (const auto error = error_of(find, is_list, metrics)) row.update({{"score", nullptr}, {"error", *error}});
  }
  const std::vector<float> scores = run.answerer.score(pairs, 1, hooks);
  auto score = scores.begin();
  for (Json& row : rows) {
    if (!row.contains("error")) row["score"] = *score++;
  }
  return dump_json({{"scores", std::move(rows)}}) + "\n";
}

std::string answer_recommend(const OpenRun& run, const Arguments& arguments, AnswerMetrics& metrics,
                             const Hooks& hooks) {
  require_edges(run);
  ListQuestion question = list_question_of(arguments);
  ListOptions& list = question.list;
  list.like = arguments.list("like");
  list.relation = arguments.text("relation");
  list.reverse = arguments.flag("reverse");
  list.next = arguments.flag("next");
  list.together = arguments.flag("together");
  list.again = arguments.flag("again");
  for (const std::string& cap : arguments.list("most_per")) list.most_per.push_back(Cap::parse(cap));
  list.diverse = arguments.flag("diverse");
  list.why = arguments.flag("why");
  if (arguments.has("like") && list.like.empty() && question.nodes.empty()) list.like.emplace_back();
  const auto is_unknown = [&](const std::string& item) {
    return !item.empty() && nodes_called(item, run.answerer.graph_nodes(), run.answerer.graph_kinds()).empty();
  };
  metrics.unknown_items += std::ranges::count_if(list.like, is_unknown);
  if (question.nodes.empty() && list.like.empty() && !question.is_list)
    throw InputError("give node, or like for a visitor who is not in the graph");
  return lists_as_json(app::ask_recommend, run, question, app::kRecommendWords, metrics, hooks);
}

std::string answer_similar(const OpenRun& run, const Arguments& arguments, AnswerMetrics& metrics, const Hooks& hooks) {
  const ListQuestion question = list_question_of(arguments);
  if (question.nodes.empty() && !question.is_list) throw InputError("give node, the name of the node to answer for");
  return lists_as_json(app::ask_similar, run, question, app::kSimilarWords, metrics, hooks);
}

std::string answer_vector(const OpenRun& run, const Arguments& arguments, AnswerMetrics& /*metrics*/,
                          const Hooks& /*hooks*/) {
  const std::string node = arguments.text("node");
  if (node.empty()) throw InputError("give node, the name of the node whose vector you want");
  const NodeId row = run.answerer.row_of(node, arguments.text("for"));
  const std::span<const float> vector = run.answerer.vectors().values.view().row(row);
  return dump_json({{"node", node}, {"vector", std::vector(vector.begin(), vector.end())}}) + "\n";
}

std::string answer_nodes(const OpenRun& run, const Arguments& arguments, AnswerMetrics& metrics,
                         const Hooks& /*hooks*/) {
  const Answerer& answerer = run.answerer;
  const std::string search = arguments.text("search");
  const std::vector<std::string> asked = arguments.list("node");
  if (!asked.empty() && !search.empty()) throw InputError("give search or node, but not both");
  const bool is_list = arguments.is_list("node");
  const Kinds& kinds = answerer.kinds();
  Json nodes = Json::array();
  const auto describe = [&](NodeId row) {
    const std::string_view name = answerer.vectors().names[row];
    const std::string_view title = run.titles.of(name);
    nodes.push_back({{"name", name},
                     {"kind", kinds.exist() ? Json(kinds.names[kinds.of[row]]) : Json()},
                     {"title", title.empty() ? Json() : Json(title)}});
  };
  for (const std::string& node : asked) {
    const auto find = [&] {
      if (is_list) app::require_node(node, answerer.vectors().names, kinds);
      describe(answerer.row_of(node));
    };
    if (const auto error = error_of(find, is_list, metrics))
      nodes.push_back({{"name", node}, {"kind", nullptr}, {"title", nullptr}, {"error", *error}});
  }
  if (asked.empty() && (!is_list || !search.empty()))
    std::ranges::for_each(find_nodes(answerer, run.titles, search, arguments.count("top", kUsualTop)), describe);
  return dump_json({{"nodes", std::move(nodes)}}) + "\n";
}

}  // namespace

const std::vector<Question>& questions() {
  static const std::vector<Question> kQuestions{
      {"/v1/recommend", "The likeliest missing edges of some nodes, or of a visitor",
       list_parameters(
           {{"like", kList, "Further items of the node, such as its cart, or without a node those of a visitor",
             kMostNodes},
            {"relation", kText, "List the missing edges of this relation"},
            {"reverse", kFlag, "List the likely sources of edges into the node"},
            {"next", kFlag, "List what comes right after the latest rows; like is read oldest first"},
            {"together", kFlag, "List what belongs in one basket with the given items"},
            {"again", kFlag, "Let what the node has already compete, by how likely it is to come again"},
            {"most_per", kList, "List at most N for each value of a node table's column, as COLUMN=N", kMostConditions},
            {"diverse", kFlag, "List fewer near-copies, by the vectors"},
            {"why", kFlag, "Name the node's own items, and the path, that add most to each answer"}}),
       "Recommendations", answer_recommend},
      {"/v1/score",
       "The scores that given pairs have in recommendations",
       {{"source", kList, "Where each edge starts; one stands for all", kMostNodes},
        {"target", kList, "Where each edge ends; one stands for all", kMostNodes},
        {"relation", kList, "The relation of each edge; one stands for all", kMostNodes}},
       "Scores",
       answer_score},
      {"/v1/similar", "The nodes nearest to some, by cosine", list_parameters({}), "Neighbours", answer_similar},
      {"/v1/vector",
       "One node's vector",
       {{"node", kText, "The node, by name or by plain id"}, kKindOfNode},
       "Vector",
       answer_vector},
      {"/v1/nodes",
       "Nodes with their kinds and titles",
       {{"search", kText, "Find the nodes whose name or title has these words"},
        kTop,
        {"node", kList, "In place of search: the nodes to describe", kMostNodes}},
       "Nodes",
       answer_nodes}};
  return kQuestions;
}

Json model_json(const OpenRun& run) {
  const Answerer& answerer = run.answerer;
  std::vector<std::string> columns;
  for (const NodeTable& table : answerer.catalogue()) {
    std::ranges::copy_if(table.columns, std::back_inserter(columns),
                         [&](const std::string& column) { return !contains(columns, column); });
  }
  std::vector<std::string> relations;
  for (const Relation& relation : run.why_no_recommendations.empty() ? answerer.relations() : Relations()) {
    if (!relation.name.empty()) relations.push_back(relation.name);
  }
  return {{"run", run.path},
          {"nodes", answerer.vectors().names.size()},
          {"dim", answerer.vectors().values.columns()},
          {"kinds", answerer.kinds().exist() ? answerer.kinds().names : std::vector<std::string>()},
          {"relations", relations},
          {"ordered", run.why_no_recommendations.empty() && answerer.knows_order()},
          {"columns", columns},
          {"trained", run.trained ? Json(utc_text(*run.trained)) : Json()},
          {"opened", utc_text(run.opened)}};
}

}  // namespace rwne::server
