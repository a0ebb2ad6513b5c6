#include "rwne/search/answer.h"

#include "rwne/search/score_bins.h"

namespace rwne {

void keep_best_unsorted(std::vector<Answer>& answers, std::size_t top) {
  constexpr std::size_t kLeastToBin = 64;
  if (answers.size() <= top) return;
  if (top == 0) return answers.clear();
  if (top == 1) return answers.assign(1, std::ranges::min(answers, is_better));
  std::size_t surely_kept = 0;
  if (answers.size() >= kLeastToBin) {
    ScoreBins bins(answers);
    for (const Answer answer : answers) bins.add(answer, 1);
    surely_kept = bins.keep_heaviest(answers, top);
  }
  std::nth_element(answers.data() + surely_kept, answers.data() + top, answers.data() + answers.size(), is_better);
  answers.resize(top);
}

}  // namespace rwne
