#include "commands.h"
#include "rwne/support/machine.h"
#include "server/http_server.h"
#include "server/log.h"
#include "server/routes.h"
#include "server/signals.h"

namespace rwne::app {
namespace {

struct ServeArguments {
  std::string run, title;
  std::string host = "127.0.0.1";
  int port = 8080;
  int threads = 0;
  bool no_token = false;
  std::vector<std::string> node_tables;
};

// Opening a run may fit its ranking, which a stop should not wait for.
Hooks logging_until_stop(const server::ServerSignals& signals) {
  Hooks hooks;
  hooks.message = server::log_line;
  hooks.working = [&signals](const std::string& /*task*/, std::size_t /*done*/, std::size_t /*all*/) {
    if (signals.ask_to_stop()) throw Exit{0};
  };
  return hooks;
}

void run_serve(const ServeArguments& arguments) {
  using namespace server;
  const char* token = std::getenv("RWNE_TOKEN");
  const Guard guard(token != nullptr ? token : "", is_loopback(arguments.host), arguments.no_token);
  const ServerSignals signals;
  // The port comes first, so that one in use is refused before a long wait.
  HttpServer http(arguments.host, static_cast<std::uint16_t>(arguments.port));
  ServedRun run(arguments.run, arguments.node_tables, arguments.title, logging_until_stop(signals));
  Routes routes(run, guard);
  const HttpServer::Serving serving = http.serve(routes, threads_or_all_cores(arguments.threads));
  log_line(fmt::format("serving {} at http://{}{}", run.current()->path, http.address(),
                       guard.has_token() ? ", to those who have the token" : ""));
  while (signals.wait_for_reload()) run.reload();
  log_line("finishing the requests in hand, and stopping");
}

}  // namespace

void add_serve(CLI::App& program) {
  Command command(program, "serve", "Answer recommend and similar over HTTP; SIGHUP opens the run again",
                  "rwne serve checkpoints/mine --port 8080", run_serve);
  ServeArguments& arguments = *command.arguments;
  CLI::App& parser = command.parser;
  parser.add_option("RUN", arguments.run, "A run folder, or a symbolic link to one")->required();
  parser.add_option("--host", arguments.host, "The address to listen on; any but loopback needs RWNE_TOKEN")
      ->capture_default_str();
  parser.add_option("--port", arguments.port, "The port; 0 takes a free one")
      ->capture_default_str()
      ->check(CLI::Range(0, 65535));
  parser.add_option("--threads", arguments.threads, "How many requests to work on at once; by default one a core")
      ->check(CLI::Range(1, 1024));
  parser.add_flag("--no-token", arguments.no_token, "Let anyone ask who can reach the address");
  parser.add_option("--nodes", arguments.node_tables, "A table with a row per node, which a reload reads again")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command.add_title();
}

}  // namespace rwne::app
