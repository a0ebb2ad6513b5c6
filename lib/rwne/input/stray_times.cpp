#include "rwne/input/stray_times.h"

#include "rwne/graph/time/strays.h"
#include "rwne/input/table/dates.h"

namespace rwne {

void mend_stray_times(Graph& rows, const Config::Graph& options, Reading& reading, Graph* known) {
  if (rows.history.empty() || options.trust_times) return;
  std::vector<double> times = times_of(rows.history);
  if (known != nullptr) std::ranges::copy(times_of(known->history), std::back_inserter(times));
  const Period usual = period_without_strays(std::move(times));
  const Period own = period_of(rows.history);
  const auto text = [](double moment) { return date_text(moment).value_or(""); };
  if (own.begin > usual.end) {
    throw InputError(
        "the new rows start at {}, far beyond the run's newest, {}; correct their times, or set "
        "graph.trust_times=true if they are right",
        text(own.begin), text(usual.end));
  }
  const std::size_t strays = undate_strays(rows, usual) + (known != nullptr ? undate_strays(*known, usual) : 0);
  if (strays == 0) return;
  reading.warn(
      "{} rows lie far outside the time of all others, {} to {}, and count as old as the oldest; "
      "graph.trust_times=true "
      "keeps their times",
      strays, text(usual.begin), text(usual.end));
}

}  // namespace rwne
