#include "slips.h"

#include <fmt/format.h>

#include "console.h"
#include "rwne/config/options.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

// The config key that `name` is, with or without its section.
std::optional<std::string> key_called(std::string name) {
  std::replace(name.begin(), name.end(), '-', '_');
  if (is_one_of(name, {"dimension", "dimensions"})) name = "dim";
  if (name == "learning_rate") name = "lr";
  for (const Option& option : options()) {
    if (option.key == name || option.key.ends_with("." + name)) return option.key;
  }
  return std::nullopt;
}

std::string advice_on_flag(const CLI::App& command, std::span<char*> words) {
  std::vector<std::string> flags;
  for (const CLI::Option* option : command.get_options())
    flags.insert(flags.end(), option->get_lnames().begin(), option->get_lnames().end());
  for (std::size_t i = 0; i < words.size() && std::string_view(words[i]) != "--"; ++i) {
    const std::string word = words[i];
    if (!word.starts_with("--")) continue;
    const std::string flag = word.substr(2, word.find('=') - 2);
    if (contains(flags, flag)) continue;
    const std::string unknown = fmt::format("{} has no flag --{}", command.get_name(), flag);
    if (const auto key = key_called(flag); key && contains(flags, "set")) {
      std::string value =
          i + 1 < words.size() && !std::string_view(words[i + 1]).starts_with("--") ? words[i + 1] : "true";
      if (has(word, "=")) value = word.substr(word.find('=') + 1);
      return fmt::format("{}; say --set {}={}", unknown, *key, value);
    }
    if (const auto near = nearest_word(flag, flags)) return fmt::format("{}; did you mean --{}?", unknown, *near);
    return fmt::format("{}; `rwne {} --help` lists its flags", unknown, command.get_name());
  }
  return "";
}

}  // namespace

std::string advice_on_slip(const CLI::App& program, std::span<char*> words) {
  if (words.empty() || words[0][0] == '-') return "";
  std::vector<std::string> names;
  for (const CLI::App* command : program.get_subcommands(nullptr)) {
    if (command->get_name() == words[0]) return advice_on_flag(*command, words.subspan(1));
    names.push_back(command->get_name());
  }
  if (const auto near = nearest_word(words[0], names))
    return fmt::format("unknown command {}; did you mean {}?", quote(words[0]), *near);
  return fmt::format("unknown command {}; `rwne --help` lists the commands", quote(words[0]));
}

std::string command_with_answer(const CLI::App& program, std::span<char*> words, const OpenQuestion& question) {
  std::string command = own_command();
  for (const char* word : words) command += ' ' + (*word == '\0' ? "''" : shell_word(word));
  for (const auto& [key, value] : question.answer) {
    const std::string flag = "--" + key.substr(key.find('.') + 1);
    const bool has_flag =
        key.starts_with("graph.") && program.get_subcommands().at(0)->get_option_no_throw(flag) != nullptr;
    command += has_flag ? fmt::format(" {} {}", flag, shell_word(value))
                        : " --set " + shell_word(fmt::format("{}={}", key, value));
  }
  return command;
}

}  // namespace rwne::app
