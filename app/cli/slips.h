#pragma once

#include <CLI/CLI.hpp>
#include <span>
#include <string>

#include "rwne/input/guess/question.h"

namespace rwne::app {

/// What to type in place of the first unknown command or flag among `words`. Empty if all are known.
std::string advice_on_slip(const CLI::App& program, std::span<char*> words);

/// The command of `words` again, with the settings of `question`'s likeliest answer.
std::string command_with_answer(const CLI::App& program, std::span<char*> words, const OpenQuestion& question);

}  // namespace rwne::app
