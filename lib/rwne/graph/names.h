#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace rwne {

using NodeId = std::uint32_t;
inline constexpr NodeId kNoNode = UINT32_MAX;

/// Distinct names, numbered in order of arrival. All text lives in one buffer, with no heap object per name.
class Names {
 public:
  /// A place in the hash table. A name's search starts at the low bits of its hash_text(), and goes on slot by slot.
  struct Slot {
    std::uint32_t hash = 0;
    NodeId id = kNoNode;
  };
  struct Arrays {
    std::span<const char> text;
    std::span<const std::uint64_t> starts;  // [names + 1]
    std::span<const Slot> slots;            // A power of two.
  };
  /// Throws if those bytes of the arrays are damaged.
  using CheckBytes = std::function<void(std::span<const std::byte>)>;

  Names() = default;
  /// Names that stay where they are, as in a mapped file. `check` keeps them alive, and sees each piece that is read.
  Names(Arrays arrays, CheckBytes check);
  Arrays arrays() const;

  /// The name's number, new or not.
  NodeId add(std::string_view name);
  /// Says that add(name) will come soon.
  void prefetch(std::string_view name) const;
  /// The same, a while after prefetch(name): it fetches the text that add() will compare.
  void prefetch_text(std::string_view name) const;
  std::optional<NodeId> find(std::string_view name) const;

  std::string_view operator[](std::size_t id) const {
    if (borrowed_) return borrowed_name(id);
    return {text_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }
  std::size_t size() const { return (borrowed_ ? borrowed_->arrays.starts.size() : starts_.size()) - 1; }
  /// Of its own memory.
  std::size_t bytes() const {
    return text_.size() + starts_.size() * sizeof(std::uint64_t) + slots_.size() * sizeof(Slot);
  }

  /// find(), which also finds a name that a word2vec file holds escaped, such as "New York" as "New%20York".
  std::optional<NodeId> find_maybe_escaped(std::string_view name) const;
  /// How many of `others` are among these.
  std::size_t count_known(const Names& others) const;
  /// find(), but an unknown name gets fail_unknown().
  NodeId number_of(std::string_view name) const;
  /// Throws an InputError that names the nearest matches.
  [[noreturn]] void fail_unknown(std::string_view name) const;

 private:
  struct Borrowed {
    Arrays arrays;
    CheckBytes check;
  };
  std::string_view borrowed_name(std::size_t id) const;
  void copy_borrowed();
  Slot slot_at(std::size_t place) const;
  std::size_t slot_of(std::string_view name, std::uint32_t hash) const;
  void grow();

  std::shared_ptr<const Borrowed> borrowed_;  // If set, the members below are unused.
  std::string text_;
  std::vector<std::uint64_t> starts_{0};
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace rwne
