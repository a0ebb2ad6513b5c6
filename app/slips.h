#pragma once

#include <CLI/CLI.hpp>
#include <span>
#include <string>

namespace rwne::app {

/// What to type in place of the first unknown command or flag among `words`. Empty if all are known.
std::string advice_on_slip(const CLI::App& program, std::span<char*> words);

}  // namespace rwne::app
