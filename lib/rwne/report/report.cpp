#include "rwne/report/report.h"

#include "rwne/experiment/store.h"
#include "rwne/report/report_pages.h"
#include "rwne/store/spare_output.h"

namespace rwne {

std::string measure_title(const std::string& field) {
  static const std::map<std::string, std::string> kTitles{{"micro_f1", "Micro-F1"},
                                                          {"macro_f1", "Macro-F1"},
                                                          {"nmi", "NMI"},
                                                          {"map", "MAP"},
                                                          {"link_auc", "Link AUC"},
                                                          {"recall_at_20", "Recall@20"},
                                                          {"ndcg_at_20", "NDCG@20"},
                                                          {"visitor_recall_at_20", "Visitors' Recall@20"},
                                                          {"next_recall_at_10", "Next-basket Recall@10"},
                                                          {"again_recall_at_10", "Recall@10 with repeats"},
                                                          {"mrr", "MRR"},
                                                          {"filtered_hits_at_10", "Filtered Hits@10"},
                                                          {"train_seconds", "Training seconds"}};
  for (const auto& [prefix, control] :
       std::initializer_list<std::pair<std::string_view, const char*>>{{"popular_", " of the most popular"},
                                                                       {"recent_", " of last week's most popular"},
                                                                       {"own_", " of own most frequent items"},
                                                                       {"exported_", " of the exported vectors"},
                                                                       {"no_vectors_", " without the vectors"}}) {
    if (field.starts_with(prefix)) return measure_title(field.substr(prefix.size())) + control;
  }
  constexpr std::string_view kHits = "hits_at_";
  if (field.starts_with(kHits)) return "Hits@" + field.substr(kHits.size());
  return kTitles.contains(field) ? kTitles.at(field) : field;
}

void write_report(const std::filesystem::path& folder, const std::filesystem::path& output, const Hooks& hooks,
                  const std::string& title_column) {
  if (is_experiment(folder)) {
    require_not_experiments_file(folder, output);
    return write_file(output, experiment_page(read_results(folder)));
  }
  if (!RunFolder::is_run(folder)) {
    fail_at(folder.string(), 0,
            "this is neither a run nor an experiment; give the folder that `rwne train` or `rwne experiment` made");
  }
  require_spare_output(output, {folder});
  write_file(output, run_page(RunFolder(folder), title_column, hooks));
}

}  // namespace rwne
