#include "stop_signal.h"

#include <unistd.h>

#include <atomic>

namespace rwne::app {
namespace {

std::atomic<int> received_signal = 0;
std::atomic<bool> stop_may_take_time = false;

void note_stop(int number) {
  if (received_signal.exchange(number) == 0) alarm(1);
}

void exit_if_urgent(int /*number*/) {
  if (StopSignal::is_urgent()) _exit(StopSignal::exit_status());
}

bool is_ignored(int number) {
  struct sigaction action {};
  return sigaction(number, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

StopSignal::StopSignal() {
  handle(SIGALRM, exit_if_urgent);
  handle(SIGPIPE, SIG_IGN);  // What ends the terminal may end the reader of the log too, before the run is saved.
  for (const int number : {SIGINT, SIGTERM}) handle(number, note_stop);
  for (const int number : {SIGUSR1, SIGUSR2, SIGHUP}) {
    if (!is_ignored(number)) handle(number, note_stop);
  }
}

StopSignal::~StopSignal() {
  for (const auto& [number, action] : before_) {
    if (number != SIGALRM) sigaction(number, &action, nullptr);  // An alarm may still be on its way.
  }
}

void StopSignal::handle(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, &before_[number]);
}

void StopSignal::allow_time() { stop_may_take_time = true; }

void StopSignal::reset() {
  received_signal = 0;
  stop_may_take_time = false;
}

bool StopSignal::requested() { return received_signal != 0; }

bool StopSignal::is_urgent() { return requested() && !stop_may_take_time; }

int StopSignal::exit_status() { return 128 + (requested() ? received_signal.load() : SIGTERM); }

}  // namespace rwne::app
