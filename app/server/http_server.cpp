#include "http_server.h"

#include <sys/resource.h>

#include <boost/asio/post.hpp>
#include <thread>

#include "connection.h"

namespace rwne::server {
namespace {

using asio::ip::tcp;

// Many clients try only IPv4 for localhost, so that comes first.
tcp::endpoint endpoint_of(const std::string& host, std::uint16_t port) {
  asio::io_context context;
  ErrorCode error;
  const auto found = tcp::resolver(context).resolve(host, std::to_string(port), tcp::resolver::numeric_service, error);
  if (error || host.empty() || found.empty())
    throw InputError("the host '{}' is unknown; give --host an address of this machine, such as 127.0.0.1", host);
  for (const auto& entry : found) {
    if (entry.endpoint().address().is_v4()) return entry.endpoint();
  }
  return found.begin()->endpoint();
}

std::string address_text(const tcp::endpoint& endpoint) {
  const std::string host = endpoint.address().to_string();
  return fmt::format("{}:{}", endpoint.address().is_v6() ? "[" + host + "]" : host, endpoint.port());
}

// Raises the process's limit on open files as far as it may, and leaves some for opening a run.
std::size_t connections_possible(std::size_t wanted) {
  constexpr std::size_t kOtherFiles = 64;
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return wanted;
  const rlimit raised{std::clamp<rlim_t>(wanted + kOtherFiles, files.rlim_cur, files.rlim_max), files.rlim_max};
  const std::size_t allowed = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : files.rlim_cur;
  return std::min(wanted, allowed - std::min(kOtherFiles, allowed / 2));
}

}  // namespace

class HttpServer::Listener {
 public:
  Listener(const tcp::endpoint& wanted, ConnectionLimits limits) : board_{limits} {
    board_.limits.connections = connections_possible(limits.connections);
    ErrorCode error;
    acceptor_.open(wanted.protocol(), error);
    if (!error) acceptor_.set_option(tcp::acceptor::reuse_address(true), error);
    if (!error) acceptor_.bind(wanted, error);
    if (!error) acceptor_.listen(tcp::acceptor::max_listen_connections, error);
    if (error == asio::error::address_in_use)
      throw InputError("{} is in use; stop the program that listens there, or choose another --port",
                       address_text(wanted));
    if (error)
      throw InputError("cannot listen on {}: {}; choose another --host or --port", address_text(wanted),
                       error.message());
    acceptor_.non_blocking(true);
    endpoint_ = acceptor_.local_endpoint();
  }

  const tcp::endpoint& endpoint() const { return endpoint_; }

  void start(Service& service, int working_threads) {
    board_.service = &service;
    board_.workers.emplace(working_threads);
    await_clients();
    network_ = std::thread([this] { context_.run(); });
  }

  void stop() {
    asio::post(context_, [this] {
      board_.is_stopping = true;
      accept_clients();  // They have connected, and may have sent their requests.
      acceptor_.close();
      for (const auto& connection : board_.open) connection->close_if_idle();
    });
    network_.join();
    board_.workers->join();
  }

 private:
  void await_clients() {
    constexpr std::chrono::milliseconds kPause{20};
    if (!acceptor_.is_open()) return;
    acceptor_.async_wait(tcp::acceptor::wait_read, [this, kPause](ErrorCode /*error*/) {
      if (accept_clients()) return await_clients();
      pause_.expires_after(kPause);
      pause_.async_wait([this](ErrorCode /*error*/) { await_clients(); });
    });
  }

  // False if there was no room for all of them. The others wait in the system's queue.
  bool accept_clients() {
    for (std::size_t accepted = 0; accepted < board_.limits.connections; ++accepted) {
      const bool is_full = board_.open.size() >= board_.limits.connections;
      const std::shared_ptr<Connection> stalest = is_full ? stalest_connection() : nullptr;
      if (is_full && !stalest) return false;
      ErrorCode error;
      Socket socket = acceptor_.accept(error);
      if (error) return error == asio::error::would_block;
      if (stalest) stalest->close();
      std::make_shared<Connection>(std::move(socket), board_)->start();
    }
    return false;
  }

  // The one that gives way to a new client. Null if none has kept the server waiting.
  std::shared_ptr<Connection> stalest_connection() const {
    std::shared_ptr<Connection> stalest;
    double longest = 0.25;  // Seconds. A client that has only just connected, or been answered, is not idle.
    for (const auto& connection : board_.open) {
      const double waited = connection->seconds_waited().value_or(0);
      if (waited <= longest) continue;
      longest = waited;
      stalest = connection;
    }
    return stalest;
  }

  asio::io_context context_;
  Switchboard board_;
  tcp::acceptor acceptor_{context_};
  tcp::endpoint endpoint_;
  asio::steady_timer pause_{context_};
  std::thread network_;
};

HttpServer::HttpServer(const std::string& host, std::uint16_t port, ConnectionLimits limits)
    : listener_(std::make_unique<Listener>(endpoint_of(host, port), limits)) {}

HttpServer::~HttpServer() = default;

std::string HttpServer::address() const { return address_text(listener_->endpoint()); }

std::uint16_t HttpServer::port() const { return listener_->endpoint().port(); }

HttpServer::Serving HttpServer::serve(Service& service, int working_threads) {
  listener_->start(service, working_threads);
  return {listener_.get(), [](Listener* listener) { listener->stop(); }};
}

bool is_loopback(const std::string& host) { return endpoint_of(host, 0).address().is_loopback(); }

}  // namespace rwne::server
