#include "console.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>

#include "rwne/evaluate/evaluate.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

bool bar_is_showing = false;

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string duration_text(double seconds) {
  const auto whole = std::llround(seconds);
  if (whole >= 3600) return fmt::format("{}h{:02}m", whole / 3600, whole / 60 % 60);
  return whole >= 60 ? fmt::format("{}m{:02}s", whole / 60, whole % 60) : fmt::format("{}s", whole);
}

// A log that cannot be written must not end a run.
void write_message(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

void say(std::string_view message) {
  write_message(fmt::format("{}{}\n", bar_is_showing ? "\r\033[K" : "", message));
  bar_is_showing = false;
}

void clear_progress() {
  if (bar_is_showing) write_message("\r\033[K");
  bar_is_showing = false;
}

Hooks talking() {
  const auto working = [since_shown = Stopwatch(), interval = 2.0](const std::string& task, std::size_t done,
                                                                   std::size_t all) mutable {
    static const bool kOnTerminal = isatty(STDERR_FILENO) != 0;
    if (done == all) return clear_progress();
    if (since_shown.seconds() < (kOnTerminal ? 0.2 : interval)) return;
    since_shown.restart();
    interval = std::min(2 * interval, 60.0);
    const std::string line = fmt::format("{}: {}%", task, 100 * done / all);
    if (!kOnTerminal) return say(line);
    write_message(fmt::format("\r{}\033[K", line.substr(0, terminal_width() - 1)));
    bar_is_showing = true;
  };
  return {nullptr, say, nullptr, working};
}

void print_json(const Json& object) {
  clear_progress();
  fmt::print("{}\n", dump_json(object));
}

std::string scores_text(const Json& scores) {
  clear_progress();
  std::size_t width = 12;
  for (const auto& item : scores.items()) width = std::max(width, is_score(item.key()) ? item.key().size() : 0);
  std::string text;
  for (const auto& item : scores.items()) {
    if (!is_score(item.key())) continue;
    text += fmt::format("{:<{}} {:.4f}", item.key(), width, item.value().get<double>());
    const double deviation = scores.value(item.key() + "_std", 0.0);
    text += deviation > 0 ? fmt::format(" ± {:.4f}\n", deviation) : "\n";
  }
  text += coverage_text(scores);
  const std::string loss = lost_comparisons(scores);
  return loss.empty() ? text : text + loss + "\n";
}

void print_json_with_scores(const Json& object) {
  if (const std::string loss = lost_comparisons(object); !loss.empty()) say(loss);
  print_json(object);
}

std::string own_command() {
  const char* wrapper = std::getenv("RWNE_COMMAND");
  return wrapper != nullptr ? shell_word(wrapper) : "rwne";
}

std::string shell_word(const std::string& word) {
  const auto is_safe = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || has("_-./=:+,@", {&c, 1});
  };
  return std::all_of(word.begin(), word.end(), is_safe) ? word
                                                        : fmt::format("'{}'", fmt::join(split(word, '\''), "'\\''"));
}

void ProgressDisplay::show(const Progress& progress, std::string_view task) {
  static const bool kOnTerminal = isatty(STDERR_FILENO) != 0;
  const bool is_last = progress.step == progress.steps;
  const bool is_due =
      kOnTerminal ? !bar_is_showing || since_shown_.seconds() >= 0.1 : since_shown_.seconds() >= log_interval_;
  if (!is_due && !(is_last && task.empty())) return;
  since_shown_.restart();
  std::string line =
      fmt::format("{}epoch {}/{}  loss {:.4f}  {:.1f}M pairs/s  {} left", task, progress.epoch, progress.epochs,
                  progress.loss, progress.pairs_per_second / 1e6, duration_text(progress.seconds_left));
  if (!kOnTerminal) {
    log_interval_ = std::min(2 * log_interval_, 60.0);
    say(line);
    return;
  }
  const std::size_t width = terminal_width() - 1;
  const std::size_t cells = std::min<std::size_t>(20, width - std::min(width, line.size() + 3));
  const std::size_t filled = cells * progress.step / progress.steps;
  if (cells > 0) line = fmt::format("[{}{}] {}", std::string(filled, '#'), std::string(cells - filled, '-'), line);
  write_message(fmt::format("\r{}\033[K{}", line.substr(0, width), is_last && task.empty() ? "\n" : ""));
  bar_is_showing = !(is_last && task.empty());
}

}  // namespace rwne::app
