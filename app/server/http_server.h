#pragma once

// HTTP/1.1 on Boost.Beast. One thread, the *network's*, reads and writes all connections and never waits for one of
// them. A whole request goes to one of the *working* threads, so an idle or slow client holds no thread.

#include <cstdint>
#include <memory>
#include <string>

#include "http.h"
#include "request_limits.h"

namespace rwne::server {

class HttpServer {
  class Listener;

 public:
  /// At its end the server takes no more connections, and waits until the requests in hand have their answers.
  using Serving = std::unique_ptr<Listener, void (*)(Listener*)>;

  /// Takes the port, or any free one for 0. Clients wait until serve(). Throws InputError if it cannot be had.
  HttpServer(const std::string& host, std::uint16_t port, ConnectionLimits limits = {});
  ~HttpServer();

  /// Such as 127.0.0.1:8080 or [::1]:8080.
  std::string address() const;
  std::uint16_t port() const;

  /// Returns at once. Call it once; the server and `service` must outlive the result.
  [[nodiscard]] Serving serve(Service& service, int working_threads);

 private:
  std::unique_ptr<Listener> listener_;
};

/// Whether only this machine can reach the address that HttpServer takes for `host`.
bool is_loopback(const std::string& host);

}  // namespace rwne::server
