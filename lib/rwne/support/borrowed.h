#pragma once

#include <memory>

namespace rwne {

/// A shared pointer to something that its caller keeps alive.
template <typename T>
std::shared_ptr<const T> borrowed(const T& value) {
  return {std::shared_ptr<const void>(), &value};
}

}  // namespace rwne
