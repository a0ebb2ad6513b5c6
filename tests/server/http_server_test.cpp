// The connections, with limits that are small enough to reach quickly. tests/cli has the routes.

#include "../../app/server/http_server.h"

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <future>
#include <list>
#include <random>
#include <thread>

namespace rwne::server {
namespace {

using namespace std::chrono_literals;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

// Gives back the query and the body. /quick takes no work, /held waits to be let go, and /large fills any buffer.
class Echo : public Service {
 public:
  std::optional<Response> answer_at_once(const Request& head) override {
    return head.path == "/quick" ? std::optional(Response{kOk, "quick"}) : std::nullopt;
  }
  Response answer(const Request& request) override {
    if (request.path == "/large") return {kOk, std::string(std::size_t{32} << 20, 'x')};
    if (request.path == "/held") {
      is_holding.set_value();
      let_go.get_future().wait();
    }
    return {kOk, "<" + request.query + request.body + ">"};
  }
  void count(std::string_view /*path*/, Status /*status*/, double /*seconds*/) override {}

  std::promise<void> is_holding, let_go;
};

class Client {
 public:
  explicit Client(const HttpServer& server) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address{AF_INET, htons(server.port()), {htonl(INADDR_LOOPBACK)}, {}};
    const timeval patience{60, 0};
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    is_connected = connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  }
  Client(const Client&) = delete;
  ~Client() { close(socket_); }

  Client& say(std::string_view bytes) {
    send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    return *this;
  }
  Client& say_no_more() {
    shutdown(socket_, SHUT_WR);
    return *this;
  }
  // Up to `end`, or until the server closes.
  std::string hear(std::string_view end = "never") const {
    std::string text;
    std::array<char, 4096> piece{};
    while (!text.ends_with(end)) {
      const ssize_t count = recv(socket_, piece.data(), piece.size(), 0);
      EXPECT_FALSE(count < 0 && errno == EAGAIN) << "the server neither answers nor closes";
      if (count <= 0) break;
      text.append(piece.data(), count);
    }
    return text;
  }

  bool is_connected;

 private:
  int socket_;
};

struct Running {
  explicit Running(ConnectionLimits limits = {}) : server("127.0.0.1", 0, limits) {}

  Echo echo;
  HttpServer server;
  HttpServer::Serving serving = server.serve(echo, 2);
};

constexpr std::string_view kChunked =
    "POST /?a HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nb\r\n2\r\ncd\r\n0\r\n\r\n";

TEST(HttpServer, ReadsARequestInAnyPieces) {
  const Running running;
  Client client(running.server);
  for (const char& byte : kChunked) {
    client.say({&byte, 1});
    std::this_thread::sleep_for(1ms);
  }
  EXPECT_THAT(client.hear(">"), EndsWith("<abcd>"));
  client.say("POST / HTTP/1.1\r\nHost: h\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n");
  EXPECT_EQ(client.hear("\r\n\r\n"), "HTTP/1.1 100 Continue\r\n\r\n");
  EXPECT_THAT(client.say("ok").hear(">"), EndsWith("<ok>"));
}

TEST(HttpServer, AnswersRequestsThatComeTogetherInOrder) {
  const Running running;
  Client client(running.server);
  client.say(std::string(kChunked) +
             "HEAD /?hidden HTTP/1.1\r\nHost: h\r\n\r\nGET /quick HTTP/1.1\r\nHost: h\r\n\r\nGET /?z HTTP/1.0\r\n\r\n");
  EXPECT_THAT(client.hear(), testing::MatchesRegex(".*<abcd>HTTP[^<]*Length: 8\r\n\r\nHTTP.*quickHTTP.*<z>"));
}

TEST(HttpServer, ChecksTheHostAndTheFramingAsRfc9112Asks) {
  const Running running;
  const std::string body = "\r\n\r\n1\r\nb\r\n0\r\n\r\n";
  for (const auto& [request, status] : std::initializer_list<std::pair<std::string, std::string>>{
           {"GET / HTTP/1.1\r\n\r\n", "400"},
           {"GET / HTTP/1.0\r\n\r\n", "200"},
           {"GET / HTTP/1.1\r\nHost: a\r\nHost: a\r\n\r\n", "400"},
           {"GET / HTTP/1.1\r\nHost: a b\r\n\r\n", "400"},
           {"GET / HTTP/1.1\r\nHost: a:b\r\n\r\n", "400"},
           {"GET / HTTP/1.1\r\nHost: [::1]:80\r\n\r\n", "200"},
           {"GET http://a@b/ HTTP/1.1\r\nHost: b\r\n\r\n", "400"},
           {"POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: gzip, chunked" + body, "501"},
           {"POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: gzip\r\nTransfer-Encoding: chunked" + body, "501"},
           {"POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked, gzip" + body, "400"},
           {"POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\nContent-Length: 1" + body, "400"},
           {"POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: Chunked" + body, "200"},
           {"POST / HTTP/1.0\r\nTransfer-Encoding: chunked" + body, "400"},
           {"POST / HTTP/1.0\r\nExpect: 100-continue\r\nContent-Length: 1\r\n\r\nb", "200"}}) {
    EXPECT_THAT(Client(running.server).say(request).say_no_more().hear(), StartsWith("HTTP/1.1 " + status)) << request;
  }
}

TEST(HttpServer, FindsThePathInEveryFormOfTarget) {
  const Running running;
  const auto answer_to = [&](const std::string& target) {
    return Client(running.server).say("GET " + target + " HTTP/1.1\r\nHost: a\r\n\r\n").say_no_more().hear();
  };
  EXPECT_THAT(answer_to("HTTP://b:80/quick?x"), EndsWith("quick"));
  EXPECT_THAT(answer_to("/%71uic%6B"), EndsWith("quick"));
  EXPECT_THAT(answer_to("http://b?x/quick"), EndsWith("<x/quick>"));
  EXPECT_THAT(answer_to("%2Fquick"), EndsWith("<>"));
}

TEST(HttpServer, PassesOverEmptyLinesAndGivesHeadNoBody) {
  const Running running({.head_bytes = 200});
  const std::string chunked(kChunked);
  EXPECT_THAT(Client(running.server).say("\r\n" + chunked + "\r\n" + chunked + "\r\n").say_no_more().hear(),
              testing::MatchesRegex("HTTP/1.1 200[^<]*<abcd>HTTP/1.1 200[^<]*<abcd>"));
  for (const std::string& fault :
       {std::string(), std::string("no colon\r\n"), "A: " + std::string(300, 'a') + "\r\n"}) {
    EXPECT_THAT(Client(running.server).say("HEAD / HTTP/1.1\r\n" + fault + "\r\n").hear(),
                testing::AllOf(StartsWith("HTTP/1.1 4"), EndsWith("\r\n\r\n")));
  }
}

TEST(HttpServer, NeverTakesAnUnreadBodyForARequest) {
  const Running running;
  Client client(running.server);
  EXPECT_THAT(
      client.say("POST /quick HTTP/1.1\r\nHost: h\r\nContent-Length: 27\r\n\r\nGET / HTTP/1.1\r\nHost: h\r\n\r\n")
          .hear(),
      EndsWith("quick"));
}

TEST(HttpServer, BoundsAHeadThatComesALineAtATime) {
  const Running running({.head_bytes = 200});
  Client client(running.server);
  client.say("GET / HTTP/1.1\r\nHost: h\r\n");
  for (int line = 0; line < 50; ++line) {
    client.say("Name: value\r\n");
    std::this_thread::sleep_for(1ms);
  }
  EXPECT_THAT(client.say("\r\n").hear(), StartsWith("HTTP/1.1 413"));
}

TEST(HttpServer, TakesABodyOfExactlyTheLimit) {
  const Running running({.body_bytes = 3});
  EXPECT_THAT(Client(running.server).say("POST / HTTP/1.1\r\nHost: h\r\nContent-Length: 3\r\n\r\nabc").hear(">"),
              EndsWith("<abc>"));
  EXPECT_THAT(Client(running.server).say("POST / HTTP/1.1\r\nHost: h\r\nContent-Length: 4\r\n\r\n").hear(),
              StartsWith("HTTP/1.1 413"));
}

TEST(HttpServer, EndsEachWaitForAClient) {
  Running running({.to_send = 50ms, .to_take = 500ms, .idle = 500ms});
  Client deaf(running.server);
  deaf.say("GET /large HTTP/1.1\r\nHost: h\r\n\r\n");
  EXPECT_THAT(Client(running.server).say("GET / HT").hear(), StartsWith("HTTP/1.1 408"));
  EXPECT_THAT(Client(running.server).say("POST / HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nab").hear(),
              StartsWith("HTTP/1.1 408"));
  EXPECT_EQ(Client(running.server).hear(), "");
  running.serving.reset();
  EXPECT_LT(deaf.hear().size(), std::size_t{32} << 20);
}

TEST(HttpServer, TheStalestConnectionGivesWayButNoneWithARequestInHand) {
  Running running({.connections = 3});
  Client held(running.server);
  held.say("GET /held HTTP/1.1\r\nHost: h\r\n\r\n");
  running.echo.is_holding.get_future().wait();
  const Client stalest(running.server);
  Client next(running.server);
  EXPECT_THAT(Client(running.server).say(kChunked).hear(">"), EndsWith("<abcd>"));
  EXPECT_EQ(stalest.hear(), "");
  EXPECT_THAT(next.say(kChunked).hear(">"), EndsWith("<abcd>"));
  running.echo.let_go.set_value();
  EXPECT_THAT(held.hear(">"), StartsWith("HTTP/1.1 200"));
}

TEST(HttpServer, AStopWaitsForTheWorkInHand) {
  Running running;
  Client held(running.server);
  held.say("GET /held HTTP/1.1\r\nHost: h\r\n\r\n");
  running.echo.is_holding.get_future().wait();
  const Client idle(running.server);
  std::thread stopping([&] { running.serving.reset(); });
  EXPECT_EQ(idle.hear(), "");
  EXPECT_FALSE(Client(running.server).is_connected);
  running.echo.let_go.set_value();
  EXPECT_THAT(held.hear(), HasSubstr("Connection: close"));
  held.say_no_more();
  stopping.join();
}

TEST(HttpServer, SurvivesChangedBytesFromManyClientsAtOnce) {
  const Running running;
  std::list<std::jthread> clients;
  for (unsigned seed = 0; seed < 4; ++seed) {
    clients.emplace_back([&, seed] {
      std::mt19937 dice(seed);
      for (int turn = 0; turn < 100; ++turn) {
        std::string request(kChunked);
        request[dice() % request.size()] = static_cast<char>(dice());
        Client(running.server).say(request);  // It leaves without waiting.
        EXPECT_THAT(Client(running.server).say(request).say_no_more().hear(),
                    testing::ContainsRegex("^HTTP/1.1 (200|4)"));
      }
    });
  }
  clients.clear();
  EXPECT_THAT(Client(running.server).say(kChunked).hear(">"), EndsWith("<abcd>"));
}

TEST(HttpServer, KnowsLoopbackWithoutListening) {
  EXPECT_TRUE(is_loopback("127.0.0.1") && is_loopback("::1") && is_loopback("localhost"));
  EXPECT_FALSE(is_loopback("0.0.0.0") || is_loopback("::"));
  EXPECT_THROW(is_loopback(""), InputError);
}

}  // namespace
}  // namespace rwne::server
