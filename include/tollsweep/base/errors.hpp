// The two kinds of error that a user can act on. Anything else that is thrown is a failed task.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace tollsweep {

// Bad input or usage. The message names the file, the line or key, and what would be right.
class InputError : public std::runtime_error {
 public:
  template <typename... Args>
  explicit InputError(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

// A file could not be written.
class OutputError : public std::runtime_error {
 public:
  template <typename... Args>
  explicit OutputError(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

}  // namespace tollsweep
