#include "rwne/report/map_figure.h"

#include <fmt/ranges.h>

#include "rwne/report/look.h"
#include "rwne/report/node_map.h"
#include "rwne/search/scan.h"

namespace rwne {
namespace {

constexpr double kMapWidth = 640;
constexpr double kMapHeight = 480;
constexpr const char* kGrey = "#b8bcc2";

// One way to divide the nodes. The largest groups get a look each, and all other nodes the look kLooks, which is grey.
class Colouring {
 public:
  using GroupsOf = std::function<std::span<const NodeId>(NodeId row)>;

  Colouring(const char* way, std::vector<std::string> names, GroupsOf groups_of, std::span<const NodeId> rows,
            bool sorts_by_name)
      : way_(way), names_(std::move(names)), groups_of_(std::move(groups_of)), shown_(all_rows(names_.size())) {
    std::vector<std::size_t> sizes(names_.size());
    for (const NodeId row : rows) {
      for (const NodeId group : groups_of_(row)) ++sizes[group];
    }
    std::erase_if(shown_, [&](NodeId group) { return sizes[group] == 0; });
    std::ranges::stable_sort(shown_, std::greater(), [&](NodeId group) { return sizes[group]; });
    shown_.resize(std::min(shown_.size(), kLooks));
    std::ranges::sort(shown_, [&](NodeId a, NodeId b) { return sorts_by_name ? names_[a] < names_[b] : a < b; });
    looks_.reserve(rows.size());
    for (const NodeId row : rows) {
      const std::span<const NodeId> own = groups_of_(row);
      const auto first = std::ranges::find_first_of(shown_, own);
      looks_.push_back(first == shown_.end() ? kLooks : static_cast<std::size_t>(first - shown_.begin()));
    }
  }

  const char* way() const { return way_; }
  /// Of each node of the map.
  const std::vector<std::size_t>& looks() const { return looks_; }

  /// Such as "cluster 3". Empty for a node in no group.
  std::string words_for(NodeId row) const {
    std::vector<std::string_view> own;
    for (const NodeId group : groups_of_(row)) own.emplace_back(names_[group]);
    return own.empty() ? "" : fmt::format("{} {}", way_, fmt::join(own, ", "));
  }

  std::string legend_items() const {
    std::string items;
    for (std::size_t look = 0; look < shown_.size(); ++look)
      items += legend_item(look, colour_of_look(look), names_[shown_[look]]);
    return std::ranges::count(looks_, kLooks) > 0 ? items + legend_item(kLooks, kGrey, "other") : items;
  }

 private:
  const char* way_;
  std::vector<std::string> names_;
  GroupsOf groups_of_;
  std::vector<NodeId> shown_;  // The group of each look.
  std::vector<std::size_t> looks_;
};

Colouring by_number(const char* way, std::vector<std::string> names, std::vector<NodeId> group_of,
                    std::span<const NodeId> rows) {
  return {way, std::move(names), [group_of = std::move(group_of)](NodeId row) { return std::span(&group_of[row], 1); },
          rows, false};
}

Colouring by_cluster(const NodeFacts& facts, std::span<const NodeId> rows, const Hooks& hooks) {
  std::vector<NodeId> clusters = cluster_rows(facts, all_rows(facts.vectors.rows), 0, 0, hooks).clusters;
  std::vector<std::string> names(std::ranges::max(clusters) + 1);
  for (std::size_t cluster = 0; cluster < names.size(); ++cluster) names[cluster] = std::to_string(cluster);
  return by_number("cluster", std::move(names), std::move(clusters), rows);
}

Colouring by_label(const Labels& labels, const Names& nodes, std::span<const NodeId> rows) {
  std::vector<std::string> names(labels.classes.size());
  for (std::size_t label = 0; label < names.size(); ++label) names[label] = labels.classes[label];
  const auto labels_of = [&](NodeId row) {
    const std::optional<NodeId> labelled = labels.nodes.find(nodes[row]);
    return labelled ? labels.of(*labelled) : std::span<const NodeId>();
  };
  return {"label", std::move(names), labels_of, rows, true};
}

class NodeMap {
 public:
  NodeMap(const Vectors& vectors, std::size_t most_nodes, const Hooks& hooks)
      : names_(vectors.names),
        rows_(sample_rows(all_rows(names_.size()), most_nodes)),
        places_(map_to_plane(vectors.values.view(), rows_, hooks)) {
    constexpr double kMargin = 8;
    for (const auto& [axis, room] : {std::pair(0, kMapWidth), std::pair(1, kMapHeight)}) {
      const auto along = [axis = axis](const Place& place) { return place[axis]; };
      const double least = along(std::ranges::min(places_, {}, along));
      const double most = along(std::ranges::max(places_, {}, along));
      const double scale = most > least ? (room - 2 * kMargin) / (most - least) : 0;
      for (Place& place : places_)
        place[axis] = static_cast<float>(room / 2 + scale * (place[axis] - (least + most) / 2));
    }
  }

  std::span<const NodeId> rows() const { return rows_; }
  double mark_size() const { return std::clamp(140 / std::sqrt(static_cast<double>(rows_.size())), 1.2, 6.0); }
  std::string which_nodes() const {
    return rows_.size() < names_.size() ? fmt::format("A random {} of the {} nodes", rows_.size(), names_.size())
                                        : fmt::format("All {} nodes", names_.size());
  }

  /// In the looks of the first of `colourings`.
  std::string svg(std::span<const Colouring> colourings, const Titles& titles) const {
    std::string marks;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const std::string_view name = names_[rows_[i]];
      const std::string_view title = titles.of(name);
      std::string hover = fmt::format("{}{}{}", name, title.empty() ? "" : ": ", title);
      for (const Colouring& colouring : colourings) {
        if (const std::string words = colouring.words_for(rows_[i]); !words.empty()) hover += "\n" + words;
      }
      const std::size_t look = colourings[0].looks()[i];
      marks += fmt::format(R"(<path d="M{:.1f} {:.1f}{}" fill="{}"><title>{}</title></path>)", places_[i][0],
                           places_[i][1], outline_of_look(look, mark_size()),
                           look == kLooks ? kGrey : colour_of_look(look), html::escape(hover));
    }
    return fmt::format(
        R"(<svg class="plot" viewBox="0 0 {} {}" role="img" aria-label="A map of the nodes"><g class="nodes" fill-opacity="0.8">{}</g></svg>)",
        kMapWidth, kMapHeight, marks);
  }

  /// For each node its degree, and then the places among rows() of its neighbours: of a hub, only the first.
  Json edges(const Graph* graph) const {
    constexpr std::size_t kMostListed = 400'000;
    Json lists = Json::array();
    if (graph == nullptr) return lists;
    std::vector<NodeId> place_of(graph->nodes(), kNoNode);
    for (NodeId place = 0; place < rows_.size(); ++place) place_of[rows_[place]] = place;
    for (const NodeId row : rows_) {
      Json& list = lists.emplace_back(Json::array({graph->degree(row)}));
      for (const NodeId other : graph->neighbours(row)) {
        if (place_of[other] != kNoNode && list.size() <= kMostListed / rows_.size()) list.push_back(place_of[other]);
      }
    }
    return lists;
  }

 private:
  const Names& names_;
  std::vector<NodeId> rows_;
  std::vector<Place> places_;
};

}  // namespace

std::string map_section(const Answerer& answerer, const std::optional<Labels>& labels, const Titles& titles,
                        const Hooks& hooks) {
  constexpr std::size_t kMostInReport = 20'000;   // A browser draws so many without a wait.
  const NodeFacts facts = answerer.node_facts();  // Whoever reads the run's dataset has heard of a graph that is gone.
  const NodeMap map(answerer.vectors(), kMostInReport, hooks);
  const Kinds& kinds = answerer.kinds();
  std::vector<Colouring> colourings;
  if (labels) colourings.push_back(by_label(*labels, answerer.vectors().names, map.rows()));
  colourings.push_back(by_cluster(facts, map.rows(), hooks));
  if (kinds.exist())
    colourings.push_back(by_number("kind", kinds.names, {kinds.of.begin(), kinds.of.end()}, map.rows()));

  Json data = {{"edges", map.edges(facts.graph.get())}};
  for (std::size_t look = 0; look <= kLooks; ++look)
    data["looks"].push_back({look == kLooks ? kGrey : colour_of_look(look), outline_of_look(look, map.mark_size())});
  std::string choices;
  std::string legends;
  for (const Colouring& colouring : colourings) {
    data["colourings"].push_back(colouring.looks());
    choices += fmt::format("<option>{}</option>", colouring.way());
    legends +=
        fmt::format(R"(<ul class="legend"{}>{}</ul>)", legends.empty() ? "" : " hidden", colouring.legend_items());
  }
  const std::string figure = fmt::format(
      R"(<figure class="map" data-map="{}">{}<div class="beside"><label>Find <input id="map-search" type="search"></label>)"
      R"(<label>Colour by <select id="map-colour">{}</select></label>{}<p id="map-status" class="note" role="status"></p>)"
      R"(<ul id="map-found"></ul></div></figure>)",
      html::escape(dump_json(data)), map.svg(colourings, titles), choices, legends);
  return html::section("Map of the vectors", figure,
                       map.which_nodes() + ", placed by t-SNE on cosines. Point at a node for its name and its edges.");
}

std::string still_map(const Answerer& answerer, const Hooks& hooks) {
  constexpr std::size_t kMostInStillMap = 1500;  // It is saved in a notebook.
  const NodeMap map(answerer.vectors(), kMostInStillMap, hooks);
  const std::array colourings{by_cluster(answerer.node_facts(hooks), map.rows(), hooks)};
  return fmt::format(
      R"(<figure style="margin: 0; max-width: 480px"><div style="background: #fff">{}</div><figcaption>{}, coloured by cluster.</figcaption></figure>)",
      map.svg(colourings, {}), map.which_nodes());
}

}  // namespace rwne
