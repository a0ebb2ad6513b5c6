#pragma once

// How far to trust what was learnt, as the fields that the commands print and Python's results have. NaN is null.

#include "rwne/query/answerer.h"

namespace rwne::app {

inline Json views_json(const ViewShares& views) {
  Json shares = Json::object();
  for (const auto& [name, share] : views) shares[name] = share;
  return shares;
}

inline Json scores_json(const Classification& found, const Labels& labels) {
  Json rare = Json::array();
  for (const auto& [label, average_precision, base_rate] : found.rare_classes)
    rare.push_back(
        {{"label", labels.classes[label]}, {"average_precision", average_precision}, {"base_rate", base_rate}});
  return {{"micro_f1", found.micro_f1},
          {"macro_f1", found.macro_f1},
          {"folds", found.folds},
          {"labelled_nodes", found.labelled_nodes},
          {"multi_label", found.is_multi_label},
          {"baseline_micro_f1", found.baseline_micro_f1},
          {"baseline_macro_f1", found.baseline_macro_f1},
          {"rare_classes", rare},
          {"views", views_json(found.views)}};
}

inline Json scores_json(const ClassRanking& found) {
  return {{"average_precision", found.score.average_precision},
          {"base_rate", found.score.base_rate},
          {"folds", found.folds},
          {"labelled_nodes", found.labelled_nodes},
          {"members", found.members},
          {"views", views_json(found.views)}};
}

inline Json scores_json(const Regression& found) {
  return {{"r2", found.r2},
          {"mae", found.mae},
          {"baseline_mae", found.baseline_mae},
          {"folds", found.folds},
          {"known_nodes", found.known_nodes},
          {"views", views_json(found.views)}};
}

inline Json scores_json(const Clustering& found) {
  if (!found.chance || !found.modularity)
    return {{"modularity", nullptr}, {"chance_modularity", nullptr}, {"better_than_chance", nullptr}};
  return {{"modularity", *found.modularity},
          {"chance_modularity", found.chance->chance_modularity},
          {"better_than_chance", found.chance->is_passed}};
}

}  // namespace rwne::app
