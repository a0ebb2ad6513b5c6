#pragma once

// One client's connection. It waits for a request, receives it, has it worked on, sends the answer, and starts again.
// All of that but the work runs on the network's thread.

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <memory>
#include <set>

#include "http.h"
#include "request_limits.h"
#include "rwne/support/stopwatch.h"

namespace rwne::server {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using ErrorCode = boost::system::error_code;
using Socket = asio::ip::tcp::socket;

class Connection;

/// What the connections of one server share.
struct Switchboard {
  ConnectionLimits limits;
  Service* service = nullptr;
  std::optional<asio::thread_pool> workers{};
  std::set<std::shared_ptr<Connection>> open{};
  bool is_stopping = false;
};

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Socket socket, Switchboard& board);

  void start();
  /// Closes soon, unless a request has begun by then.
  void close_if_idle();
  void close();
  /// For how long it has waited for its client. Nothing while a whole request is in hand.
  std::optional<double> seconds_waited() const;

 private:
  enum class Phase { kIdle, kReceiving, kWorking, kSending, kClosing };

  void await_request();
  void enter(Phase phase, std::chrono::milliseconds time_allowed);
  void on_time_up();
  void receive();
  void on_received(ErrorCode error, std::size_t bytes);
  void parse();
  void on_head();
  void work();
  void refuse(Status status, std::string_view message);
  void send(Response response, bool may_go_on);
  void discard_the_rest();

  Socket socket_;
  Switchboard& board_;
  asio::steady_timer timer_;
  Phase phase_ = Phase::kIdle;
  Stopwatch in_phase_;
  boost::beast::flat_buffer unparsed_;
  std::size_t parsed_bytes_ = 0;  // Of this request.
  std::optional<http::request_parser<http::string_body>> parser_;
  Request request_;
  http::response<http::string_body> response_;
};

}  // namespace rwne::server
