#pragma once

// The file of `update --forget`. It lists nodes as any list of ids does, or pairs in two columns. Taking the one for
// the other would forget too much or too little, so a file that could be either is refused.

#include "rwne/input/dataset.h"

namespace rwne {

/// Names as the graph, the node tables or the labels have them, or had them before they were forgotten.
struct ForgetList {
  std::vector<std::string> nodes;
  std::vector<std::pair<std::string, std::string>> pairs;
  std::vector<std::string> unknown;  // The ids and pairs that name nothing of these.
};

/// `options` name the columns of the graph's table. Throws InputError if the file names nothing that `held` has or has
/// had, or an id of it in another spelling.
ForgetList read_forget_list(const std::string& path, const Dataset& held, const Config::Graph& options,
                            InputFiles& files);

}  // namespace rwne
