#pragma once

#include <string>

#include "rwne/input/containers/text_source.h"

namespace rwne {

/// The text of a file, or of a workbook's first sheet. Throws InputError for other binary formats.
TextSource open_text(ByteSource bytes, const std::string& encoding);

}  // namespace rwne
