#pragma once

// Results go to standard output; progress and messages go to standard error.

#include <string>
#include <string_view>

#include "rwne/support/json_text.h"
#include "rwne/support/stopwatch.h"
#include "rwne/train/hooks.h"

namespace rwne::app {

/// One line on standard error, in place of any progress bar.
void say(std::string_view message);
/// Takes any progress bar off the terminal.
void clear_progress();

/// Hooks that pass messages to say(), and show the progress of long work other than training.
Hooks talking();

void print_json(const Json& object);
/// One score a line, with its deviation.
std::string scores_text(const Json& scores);
/// print_json(), and a message if the recommendations lose to a list of popular items.
void print_json_with_scores(const Json& object);
/// How this program was started: `rwne`, or the path of ./run.
std::string own_command();
/// `word` as it must be typed in a shell.
std::string shell_word(const std::string& word);

/// A bar on a terminal; elsewhere, a line now and then.
class ProgressDisplay {
 public:
  /// `task` stands before the figures.
  void show(const Progress& progress, std::string_view task = "");

 private:
  Stopwatch since_shown_;
  double log_interval_ = 2;
};

}  // namespace rwne::app
