#include "rwne/support/checksum.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <xxhash.h>

#include <new>

#include "rwne/support/files.h"

namespace rwne {

Checksum::Checksum() : state_(XXH3_createState(), [](XXH3_state_s* state) { XXH3_freeState(state); }) {
  if (!state_) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

void Checksum::add(std::string_view bytes) { XXH3_64bits_update(state_.get(), bytes.data(), bytes.size()); }

std::string Checksum::hex() const { return fmt::format("{:016x}", XXH3_64bits_digest(state_.get())); }

std::string checksum_of_file(const std::filesystem::path& path) {
  File file(path, O_RDONLY);
  Checksum checksum;
  std::string piece(1 << 18, '\0');
  while (const std::size_t count = file.read(piece)) checksum.add({piece.data(), count});
  return checksum.hex();
}

std::uint64_t hash_text(std::string_view text) { return XXH3_64bits(text.data(), text.size()); }

}  // namespace rwne
