#include "rwne/graph/names.h"

#include "rwne/graph/near_names.h"
#include "rwne/support/checksum.h"
#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/matrix.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {

Names::Names(Arrays arrays, CheckBytes check)
    : borrowed_(std::make_shared<const Borrowed>(Borrowed{arrays, std::move(check)})) {}

Names::Arrays Names::arrays() const {
  if (!borrowed_) return {text_, starts_, slots_};
  const Arrays& all = borrowed_->arrays;
  for (const auto bytes : {std::as_bytes(all.text), std::as_bytes(all.starts), std::as_bytes(all.slots)})
    borrowed_->check(bytes);
  return all;
}

std::string_view Names::borrowed_name(std::size_t id) const {
  const std::span<const std::uint64_t> ends = borrowed_->arrays.starts.subspan(id, 2);
  borrowed_->check(std::as_bytes(ends));
  const std::span<const char> name = borrowed_->arrays.text.subspan(ends[0], ends[1] - ends[0]);
  borrowed_->check(std::as_bytes(name));
  return {name.data(), name.size()};
}

void Names::copy_borrowed() {
  const Arrays all = arrays();
  text_.assign(all.text.begin(), all.text.end());
  starts_.assign(all.starts.begin(), all.starts.end());
  slots_.assign(all.slots.begin(), all.slots.end());
  borrowed_.reset();
}

inline Names::Slot Names::slot_at(std::size_t place) const {
  if (!borrowed_) return slots_[place];
  const std::span<const Slot> slot = borrowed_->arrays.slots.subspan(place, 1);
  borrowed_->check(std::as_bytes(slot));
  return slot[0];
}

// The name's slot, or the empty one where it would go.
std::size_t Names::slot_of(std::string_view name, std::uint32_t hash) const {
  const std::size_t mask = (borrowed_ ? borrowed_->arrays.slots.size() : slots_.size()) - 1;
  for (std::size_t place = hash & mask;; place = (place + 1) & mask) {
    const Slot slot = slot_at(place);
    if (slot.id == kNoNode || (slot.hash == hash && (*this)[slot.id] == name)) return place;
  }
}

std::optional<NodeId> Names::find(std::string_view name) const {
  const NodeId id = slot_at(slot_of(name, static_cast<std::uint32_t>(hash_text(name)))).id;
  return id == kNoNode ? std::nullopt : std::optional(id);
}

std::optional<NodeId> Names::find_maybe_escaped(std::string_view name) const {
  const std::optional<NodeId> node = find(name);
  return node ? node : find(percent_escape(name, true));
}

std::size_t Names::count_known(const Names& others) const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < others.size(); ++i) count += find(others[i]) ? 1 : 0;
  return count;
}

NodeId Names::number_of(std::string_view name) const {
  const std::optional<NodeId> id = find(name);
  if (!id) fail_unknown(name);
  return *id;
}

void Names::prefetch(std::string_view name) const {
  __builtin_prefetch(&slots_[hash_text(name) & (slots_.size() - 1)]);
}

void Names::prefetch_text(std::string_view name) const {
  const NodeId id = slots_[hash_text(name) & (slots_.size() - 1)].id;
  if (id != kNoNode) __builtin_prefetch(text_.data() + starts_[id]);
}

NodeId Names::add(std::string_view name) {
  if (borrowed_) copy_borrowed();
  const auto hash = static_cast<std::uint32_t>(hash_text(name));
  Slot& slot = slots_[slot_of(name, hash)];
  if (slot.id != kNoNode) return slot.id;
  if (name.empty()) throw ContentError("a name is empty; fill it in or remove the entry");
  if (name.size() > limits::kNameBytes) {
    throw ContentError("the name {} is longer than the limit of {} bytes; shorten it, or check the separator",
                       quote(name), limits::kNameBytes);
  }
  if (!is_utf8(name)) throw ContentError("the name {} is not UTF-8; convert it", quote(name));
  if (size() == limits::kNodes) throw ContentError("more names than the limit of {}; split the graph", limits::kNodes);
  const auto id = static_cast<NodeId>(size());
  slot = {hash, id};
  text_ += name;
  starts_.push_back(text_.size());
  if (size() * 3 > slots_.size() * 2) grow();
  return id;
}

void Names::grow() {
  std::vector<Slot> larger;
  resize_on_huge_pages(larger, slots_.size() * 2);
  const std::size_t mask = larger.size() - 1;
  for (const Slot& slot : slots_) {
    if (slot.id == kNoNode) continue;
    std::size_t place = slot.hash & mask;
    while (larger[place].id != kNoNode) place = (place + 1) & mask;
    larger[place] = slot;
  }
  slots_ = std::move(larger);
}

void Names::fail_unknown(std::string_view name) const { throw UnknownNode("{}", why_unknown(name, *this)); }

}  // namespace rwne
