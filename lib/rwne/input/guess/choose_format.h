#pragma once

#include <string_view>

#include "rwne/input/formats/format.h"

namespace rwne {

struct TextFormat {
  std::string_view name;
  void (*read)(TextSource&, ReadContext&);
};

/// The format that graph.format names, or else that the content shows, or else the file's name.
/// Throws ContentError for a format that is known but not read.
TextFormat choose_format(TextSource& text, ReadContext& context);

/// Throws InputError, with a way to convert it, if `bytes` are in a binary format that is known but not read.
void refuse_foreign_bytes(ByteSource& bytes);

}  // namespace rwne
