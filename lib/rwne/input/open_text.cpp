#include "rwne/input/open_text.h"

#include "rwne/input/choose_format.h"
#include "rwne/input/formats/workbook.h"

namespace rwne {

TextSource open_text(ByteSource bytes, const std::string& encoding) {
  if (is_workbook(bytes)) return TextSource(first_sheet_as_text(bytes));
  refuse_foreign_bytes(bytes);
  if (bytes.bundle() != nullptr)
    fail_at(bytes.name(), 0, "this archive holds no table; unpack it, and give the file that you mean");
  return TextSource(std::move(bytes), encoding);
}

}  // namespace rwne
