#pragma once

#include <string_view>

namespace rwne {

inline constexpr std::string_view kVersion = "0.3.0";  // CMakeLists.txt reads the version from this line.

}  // namespace rwne
