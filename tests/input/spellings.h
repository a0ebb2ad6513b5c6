#pragma once

#include "input/edge_text.h"

namespace rwne {

struct Spelling {
  std::string text;
  std::string expected;
  Settings settings = {};
};

/// Each reads as its edges, and draws no warning.
inline void expect_readings(const std::vector<Spelling>& spellings) {
  for (const Spelling& spelling : spellings) {
    GraphFile file;
    const std::string error = message_of([&] { file = read_string(spelling.text, spelling.settings); });
    EXPECT_EQ(file.graph.nodes() == 0 ? error : edge_text(file.graph), spelling.expected) << spelling.text;
    EXPECT_THAT(file.reading.warnings, testing::IsEmpty()) << spelling.text;
  }
}

inline void expect_refusals(const std::vector<Spelling>& spellings) {
  for (const Spelling& spelling : spellings) {
    EXPECT_THAT(message_of([&] { read_string(spelling.text, spelling.settings); }),
                testing::ContainsRegex(spelling.expected))
        << spelling.text.substr(0, 200);
  }
}

}  // namespace rwne
