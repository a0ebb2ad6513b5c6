#include "rwne/report/report.h"

#include "rwne/experiment/store.h"
#include "rwne/report/report_pages.h"
#include "rwne/store/spare_output.h"

namespace rwne {

std::string measure_title(const std::string& field) {
  static const std::map<std::string, std::string> kTitles{
      {"micro_f1", "Micro-F1"},
      {"macro_f1", "Macro-F1"},
      {"nmi", "NMI"},
      {"map", "MAP"},
      {"link_auc", "Link AUC"},
      {"recall_at_20", "Recall@20"},
      {"ndcg_at_20", "NDCG@20"},
      {"popular_recall_at_20", "Recall@20 of the most popular"},
      {"recent_recall_at_20", "Recall@20 of last week's most popular"},
      {"no_vectors_recall_at_20", "Recall@20 without the vectors"},
      {"train_seconds", "Training seconds"}};
  constexpr std::string_view kHits = "hits_at_";
  return field.starts_with(kHits) ? "Hits@" + field.substr(kHits.size()) : kTitles.at(field);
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
