#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "rwne/graph/names.h"

namespace rwne {

/// One or more classes for each of some nodes, in the order of their file.
struct Labels {
  Names nodes;
  Names classes;
  std::vector<std::uint64_t> offsets{0};  // [nodes + 1]
  std::vector<NodeId> members;            // Each node's classes, sorted.
  std::vector<std::string> notes;         // How the file was read.
  std::vector<std::string> warnings;
  std::string node_column;        // Its name in the header, if there is one.
  bool by_line = false;           // The file names no nodes, so they are numbered from 0.
  std::string file_checksum{};    // Empty unless they came from a file that can be read again.
  std::string label_column{};     // Its name in the header, if there is one.
  std::size_t lines = 0;          // Of the file, with those that give no label.
  bool has_given_layout = false;  // The settings name one, so even numbers are classes.

  std::span<const NodeId> of(std::size_t node) const {
    return {members.data() + offsets[node], offsets[node + 1] - offsets[node]};
  }
};

class LabelsBuilder {
 public:
  void add(std::string_view node, std::string_view label);
  Labels build();

 private:
  Labels labels_;
  std::vector<std::pair<NodeId, NodeId>> pairs_;
};

}  // namespace rwne
