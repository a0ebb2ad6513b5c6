#pragma once

#include <mutex>
#include <optional>

namespace rwne {

/// A value that is made once, by the first thread that asks; the others wait for it. If making it throws, the next
/// call tries again.
template <typename T>
class Lazy {
 public:
  template <typename Make>
  const T& get(const Make& make) const {
    const std::lock_guard lock(mutex_);
    if (!value_) value_.emplace(make());
    return *value_;
  }

  /// Null if it has not been made.
  const T* if_made() const {
    const std::lock_guard lock(mutex_);
    return value_ ? &*value_ : nullptr;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::optional<T> value_;
};

}  // namespace rwne
