#pragma once

#include <semaphore.h>

#include <atomic>
#include <csignal>

namespace rwne::server {

/// From its making to the end of the process, SIGHUP asks for a reload, and SIGTERM and SIGINT for a stop. Handlers are
/// the only way: LibTorch starts threads before main(), and a signal may go to any of them.
class ServerSignals {
 public:
  ServerSignals() {
    sem_init(&arrivals, 0, 0);
    struct sigaction action {};
    action.sa_handler = [](int number) {
      (number == SIGHUP ? reload_is_wanted : stop_is_wanted) = true;
      sem_post(&arrivals);
    };
    action.sa_flags = SA_RESTART;
    for (const int number : {SIGHUP, SIGTERM, SIGINT}) sigaction(number, &action, nullptr);
    std::signal(SIGPIPE, SIG_IGN);  // Whoever reads the log may go away.
  }

  bool ask_to_stop() const { return stop_is_wanted; }
  /// Waits for a signal, and gives false if it is a stop. Several SIGHUPs since the last call count as one.
  bool wait_for_reload() const {
    while (!stop_is_wanted && !reload_is_wanted.exchange(false)) sem_wait(&arrivals);
    return !stop_is_wanted;
  }

 private:
  static inline sem_t arrivals;
  static inline std::atomic<bool> reload_is_wanted;
  static inline std::atomic<bool> stop_is_wanted;
};

}  // namespace rwne::server
