#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rwne {

using NodeId = std::uint32_t;
inline constexpr NodeId kNoNode = UINT32_MAX;

/// Distinct names, numbered in order of arrival. All text lives in one buffer, with no heap object per name.
class Names {
 public:
  /// The name's number, new or not.
  NodeId add(std::string_view name);
  /// Says that add(name) will come soon.
  void prefetch(std::string_view name) const;
  std::optional<NodeId> find(std::string_view name) const;

  std::string_view operator[](std::size_t id) const {
    return {text_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }
  std::size_t size() const { return starts_.size() - 1; }
  std::size_t bytes() const {
    return text_.size() + starts_.size() * sizeof(std::uint64_t) + slots_.size() * sizeof(Slot);
  }

  /// find(), but an unknown name gets fail_unknown().
  NodeId number_of(std::string_view name) const;
  /// Throws an InputError that names the nearest matches.
  [[noreturn]] void fail_unknown(std::string_view name) const;

 private:
  struct Slot {
    std::uint32_t hash = 0;
    NodeId id = kNoNode;
  };
  std::size_t slot_of(std::string_view name, std::uint32_t hash) const;
  void grow();

  std::string text_;
  std::vector<std::uint64_t> starts_{0};
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace rwne
