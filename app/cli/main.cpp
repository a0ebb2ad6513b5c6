#include <csignal>
#include <cstdio>
#include <iostream>

#include "commands.h"
#include "console.h"
#include "rwne/distributed/launch.h"
#include "rwne/plan/device.h"
#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/version.h"
#include "slips.h"

namespace rwne::app {
namespace {

constexpr int kFailed = 1;
constexpr int kBadInput = 2;

// As messages, so that standard output stays the one line that scripts read.
void say_parts() {
  say(fmt::format("LibTorch {}", libtorch_version()));
  for (const auto& [part, is_there] : {std::pair{"neighbour index", true},
                                       {"server", true},
                                       {"Parquet", has_plugin(Plugin::kParquet)},
                                       {"sharding", can_shard()},
                                       {"GPU", has_gpu()}}) {
    say(fmt::format("{}: {}", part, is_there ? "yes" : "no"));
  }
}

// A recent CLI11 would break the commands in our examples over several lines.
void keep_examples_whole(auto& formatter) {
  if constexpr (requires { formatter.enable_footer_formatting(false); }) formatter.enable_footer_formatting(false);
}

int run_program(int argc, char** argv) {
  // This silences std::cout, where some versions of Gloo report their connections. Our commands do not use it.
  std::ostream results(std::cout.rdbuf(nullptr));
  CLI::App program("Turns a graph into node vectors.", "rwne");
  program.set_version_flag("--version", fmt::format("rwne {}", kVersion),
                           "Print the version, and list the parts that this build has");
  program.require_subcommand(0, 1);
  keep_examples_whole(*program.get_formatter());
  for (const auto add : {add_train, add_resume, add_update, add_export, add_serve, add_evaluate, add_similar,
                         add_recommend, add_score, add_classify, add_predict, add_cluster, add_inspect, add_experiment,
                         add_report, add_walks, add_proximity, add_generate, add_options}) {
    add(program);
  }
  program.footer("Example:\n  rwne train edges.csv --preset fast\n\n`rwne COMMAND --help` describes a command.");
  try {
    program.parse(argc, argv);
  } catch (const CLI::CallForVersion& request) {
    program.exit(request, results);
    results.flush();
    say_parts();
    return 0;
  } catch (const CLI::ParseError& error) {
    const std::string advice =
        error.get_exit_code() == 0 ? "" : advice_on_slip(program, std::span(argv + 1, argv + argc));
    if (!advice.empty()) throw InputError("{}", advice);
    return program.exit(error, results) == 0 ? 0 : kBadInput;
  } catch (const OpenQuestion& question) {
    if (question.answer.empty()) throw;
    throw InputError("{}\nThe likeliest reading is:\n  {}", question.what(),
                     command_with_answer(program, std::span(argv + 1, argv + argc), question));
  }
  if (program.get_subcommands().empty()) {
    say(program.help());
    return kBadInput;
  }
  if (std::fflush(stdout) != 0) throw Error("cannot write the result: {}", system_message());
  return 0;
}

}  // namespace
}  // namespace rwne::app

int main(int argc, char** argv) {
  using namespace rwne::app;
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then gives a write error, which we report.
  try {
    return run_program(argc, argv);
  } catch (const Exit& exit) {
    return exit.status;
  } catch (const rwne::InputError& error) {
    say(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    say("out of memory; raise the limit or use a larger machine");
  } catch (const std::exception& error) {
    say(error.what());
  }
  return kFailed;
}
