#pragma once

#include <string>

namespace rwne {

/// What a file of labels is read for. By default that is to tell classes apart.
struct LabelUse {
  bool as_numbers = false;     // Each node's one class is then a number, as number_text() writes it.
  std::string ranked_class{};  // The file may then have this class alone, or only list its members.
};

}  // namespace rwne
