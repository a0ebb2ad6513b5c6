#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace rwne {

/// A failure that is not the caller's fault: a full disk, a lost rank, a loss that is no longer finite.
class Error : public std::runtime_error {
 public:
  template <typename... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// Bad usage, config or input. The message says what is wrong, then what to do.
class InputError : public Error {
 public:
  using Error::Error;
};

class UnknownNode : public InputError {
 public:
  using InputError::InputError;
};

/// An InputError from code that does not know its place in the file. The reader above it adds that.
class ContentError : public InputError {
 public:
  using InputError::InputError;
};

/// Throws "FILE:LINE: message", or "FILE: message" when `line` is 0.
[[noreturn]] inline void fail_at(std::string_view file, std::uint64_t line, std::string_view message) {
  if (line == 0) throw InputError("{}: {}", file, message);
  throw InputError("{}:{}: {}", file, line, message);
}

}  // namespace rwne
