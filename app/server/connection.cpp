#include "connection.h"

#include <boost/asio/post.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/http/write.hpp>

#include "request_head.h"

namespace rwne::server {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kReadAtOnce = 8 << 10;
constexpr auto kTimeForLastRequest = 200ms;  // At a stop: one may be on its way.
// Closing with unread bytes would reset the connection, and the client might never see why it was refused.
constexpr auto kTimeToDiscard = 2s;
constexpr std::string_view kGoOn = "HTTP/1.1 100 Continue\r\n\r\n";

std::string_view text_of(const boost::beast::flat_buffer& buffer) {
  return {static_cast<const char*>(buffer.data().data()), buffer.size()};
}

}  // namespace

Connection::Connection(Socket socket, Switchboard& board)
    : socket_(std::move(socket)), board_(board), timer_(socket_.get_executor()) {}

void Connection::start() {
  ErrorCode ignored;
  socket_.set_option(asio::ip::tcp::no_delay(true), ignored);
  socket_.non_blocking(true, ignored);
  board_.open.insert(shared_from_this());
  await_request();
}

void Connection::close() {
  const auto self = shared_from_this();
  ErrorCode ignored;
  socket_.close(ignored);
  timer_.cancel();
  board_.open.erase(self);
}

void Connection::close_if_idle() {
  if (phase_ == Phase::kIdle) enter(Phase::kIdle, kTimeForLastRequest);
}

std::optional<double> Connection::seconds_waited() const {
  return phase_ == Phase::kWorking ? std::nullopt : std::optional(in_phase_.seconds());
}

void Connection::enter(Phase phase, std::chrono::milliseconds time_allowed) {
  phase_ = phase;
  in_phase_.restart();
  timer_.expires_after(time_allowed);
  timer_.async_wait([self = shared_from_this()](ErrorCode error) {
    // The timer may have been set again while this call was waiting for its turn.
    if (!error && self->timer_.expiry() <= std::chrono::steady_clock::now()) self->on_time_up();
  });
}

void Connection::on_time_up() {
  if (phase_ == Phase::kWorking) return;
  if (phase_ != Phase::kReceiving) return close();
  ErrorCode ignored;
  socket_.cancel(ignored);
  const std::chrono::duration<double> limit = board_.limits.to_send;
  refuse(kTimedOut, fmt::format("the request took longer to arrive than the limit of {} seconds", limit.count()));
}

void Connection::await_request() {
  request_ = {};
  request_.body.shrink_to_fit();
  parsed_bytes_ = 0;
  parser_.emplace();
  parser_->header_limit(board_.limits.head_bytes);
  parser_->body_limit(board_.limits.body_bytes);
  enter(Phase::kIdle, board_.is_stopping ? kTimeForLastRequest : board_.limits.idle);
  parse();  // The client may have sent this request right behind the last.
}

void Connection::receive() {
  socket_.async_read_some(unparsed_.prepare(kReadAtOnce),
                          [self = shared_from_this()](ErrorCode error, std::size_t bytes) {
                            if (self->socket_.is_open()) self->on_received(error, bytes);
                          });
}

void Connection::on_received(ErrorCode error, std::size_t bytes) {
  if (phase_ != Phase::kIdle && phase_ != Phase::kReceiving) return;  // Its time ran out.
  if (error == asio::error::eof && phase_ == Phase::kReceiving) return refuse(kBadRequest, "the request is cut short");
  if (error) return close();
  unparsed_.commit(bytes);
  parse();
}

void Connection::parse() {
  // Some clients send an empty line after a body.
  if (phase_ == Phase::kIdle)
    unparsed_.consume(std::min(text_of(unparsed_).find_first_not_of("\r\n"), unparsed_.size()));
  if (unparsed_.size() == 0) return receive();
  if (parsed_bytes_ == 0 && text_of(unparsed_).starts_with("HEAD "))
    request_.method = "HEAD";  // Even a refusal has no body.
  if (phase_ == Phase::kIdle) enter(Phase::kReceiving, board_.limits.to_send);
  const bool is_in_head = !parser_->is_header_done();
  parser_->eager(!is_in_head);
  ErrorCode error;
  const std::size_t taken = parser_->put(unparsed_.data(), error);
  unparsed_.consume(taken);
  parsed_bytes_ += taken;

  // Beast bounds neither a head that comes a line at a time, nor what stands between the chunks of a body.
  const std::size_t bytes = parsed_bytes_ + (error == http::error::need_more ? unparsed_.size() : 0);
  const ConnectionLimits& limits = board_.limits;
  if (error == http::error::header_limit || (is_in_head && bytes > limits.head_bytes)) {
    return refuse(kPastLimit, fmt::format("the address and the headers are past the limit of {} bytes; send long "
                                          "lists by POST",
                                          limits.head_bytes));
  }
  if (error == http::error::body_limit || bytes > limits.body_bytes + limits.head_bytes)
    return refuse(kPastLimit, fmt::format("the body is past the limit of {} bytes", limits.body_bytes));

  if (error == http::error::need_more) return receive();
  if (error) return refuse(kBadRequest, fmt::format("this is not valid HTTP/1.1: {}", error.message()));
  if (is_in_head && parser_->is_header_done()) return on_head();
  parser_->is_done() ? work() : receive();
}

void Connection::on_head() {
  const http::request_header<>& head = parser_->get();
  request_ = request_from_head(head);
  if (std::optional<Response> refusal = refusal_of_head(head, request_)) return send(std::move(*refusal), false);
  if (std::optional<Response> response = board_.service->answer_at_once(request_))
    return send(std::move(*response), parser_->is_done());
  if (parser_->is_done()) return work();
  if (expects_continue(head)) {
    ErrorCode error;
    asio::write(socket_, asio::buffer(kGoOn), error);  // It fails rather than waits, if the client reads nothing.
    if (error) return close();
  }
  parse();
}

void Connection::work() {
  phase_ = Phase::kWorking;
  in_phase_.restart();
  request_.body = std::move(parser_->get().body());
  // The tracked executor keeps the network's thread alive for the answer.
  const auto network = asio::prefer(socket_.get_executor(), asio::execution::outstanding_work.tracked);
  asio::post(*board_.workers, [self = shared_from_this(), network]() mutable {
    Response response = self->board_.service->answer(self->request_);
    asio::post(network, [connection = std::move(self), response = std::move(response)]() mutable {
      connection->send(std::move(response), true);
    });
  });
}

void Connection::refuse(Status status, std::string_view message) { send(error_response(status, message), false); }

void Connection::send(Response response, bool may_go_on) {
  board_.service->count(request_.path, response.status, in_phase_.seconds());
  const bool goes_on = may_go_on && parser_->keep_alive() && !board_.is_stopping;
  response_.result(static_cast<unsigned>(response.status));
  response_.set(http::field::content_type, response.type);
  response_.set(http::field::cache_control, "no-store");
  response_.set("X-Content-Type-Options", "nosniff");
  for (const auto& [name, value] : response.headers) response_.insert(name, value);
  response_.set(http::field::connection, goes_on ? "keep-alive" : "close");
  response_.content_length(response.body.size());
  if (request_.method != "HEAD") response_.body() = std::move(response.body);
  enter(Phase::kSending, board_.limits.to_take);
  http::async_write(socket_, response_, [self = shared_from_this(), goes_on](ErrorCode error, std::size_t /*bytes*/) {
    if (error || !self->socket_.is_open()) return self->close();
    self->response_ = {};
    self->response_.body().shrink_to_fit();
    if (goes_on) return self->await_request();
    self->socket_.shutdown(Socket::shutdown_send, error);
    self->enter(Phase::kClosing, kTimeToDiscard);
    self->discard_the_rest();
  });
}

void Connection::discard_the_rest() {
  unparsed_.clear();
  socket_.async_read_some(unparsed_.prepare(kReadAtOnce),
                          [self = shared_from_this()](ErrorCode error, std::size_t /*bytes*/) {
                            error ? self->close() : self->discard_the_rest();
                          });
}

}  // namespace rwne::server
