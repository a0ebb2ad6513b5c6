#pragma once

// The two questions whose answer is a list for each node, as the commands and the server both ask and write them.

#include <string>
#include <vector>

#include "rwne/query/answerer.h"
#include "rwne/query/showing.h"
#include "rwne/support/json_text.h"

namespace rwne::app {

struct ListQuestion {
  std::vector<std::string> nodes{};
  bool all = false;
  std::string kind{};  // Of the nodes that are answered for.
  ListOptions list{};  // For a visitor of whom nothing is known, its `like` has one empty name.
  ShowOptions showing{};
  bool is_list = false;  // The answer has the shape for many nodes, however many they are.
  /// If set, it gets each unknown node's place among `nodes` before the first answer, and the others are answered.
  std::function<void(std::size_t place, const std::string& error)> fail_alone{};

  bool is_single() const { return !all && !is_list && nodes.size() <= 1; }
};

/// Throws UnknownNode, without the slow search for the nearest names, unless `name` may be a node of this `kind`.
void require_node(const std::string& name, const Names& names, const Kinds& kinds, const std::string& kind = "");

/// Returns whether the search was exact.
bool ask_similar(const Answerer& answerer, const ListQuestion& question, const RecommendationSink& sink,
                 const Hooks& hooks);
/// `sink` gets kNoNode for a visitor.
void ask_recommend(const Answerer& answerer, const ListQuestion& question, const RecommendationSink& sink,
                   const Hooks& hooks);

/// What a question calls the parts of its answer.
struct ListWords {
  const char* list;   // The JSON field of the answers.
  const char* other;  // The column of their names.
  const char* score;
  Showing::Numbers numbers;
};
inline constexpr ListWords kSimilarWords{"similar", "other", "cosine", Showing::Numbers::kRows};
inline constexpr ListWords kRecommendWords{"recommended", "candidate", "score", Showing::Numbers::kGraphNodes};

/// The text of an answer's JSON, a list at a time. The answerer and the question must outlive it.
class ListJson {
 public:
  ListJson(const Answerer& answerer, const ListQuestion& question, ListWords words);

  std::string next(NodeId node, const Recommendations& list);
  std::string failure(const std::string& node, const std::string& error);
  std::string end() const;

 private:
  std::string among_results(const Json& result);

  const ListQuestion& question_;
  ListWords words_;
  Showing showing_;
  std::vector<std::string> shown_;  // The fields of the added columns.
  bool has_begun_ = false;
};

/// The headings of the added columns, beside those that are `taken` and that of the reasons.
std::vector<std::string> shown_headings(const Showing& showing, const ListQuestion& question,
                                        std::vector<std::string> taken);
std::vector<std::string_view> names_of(std::span<const NodeId> nodes, const Showing& showing);
/// Such as "ana -buy-> tent <-buy- ben".
std::string path_text(std::span<const NamedStep> path, const Showing& showing);
inline Json as_json(std::optional<std::string_view> cell) { return cell ? Json(*cell) : Json(); }

}  // namespace rwne::app
