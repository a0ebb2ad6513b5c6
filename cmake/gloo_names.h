#pragma once

// The names of Gloo that c10d's ProcessGroupGloo.hpp mentions. It holds these objects only by pointers, and we neither
// make nor call any, so their true layout does not matter. gloo.cmake says when this is used.
// If a later LibTorch fails to compile with these, add what it mentions, or build with -DRWNE_SHARDING=OFF.

#include <chrono>
#include <string>
#include <vector>

namespace gloo {

class Context {
 public:
  void setTimeout(std::chrono::milliseconds);
};

namespace transport {
class Device;
class UnboundBuffer {};
}  // namespace transport

namespace rendezvous {

// c10d overrides these in a class that only LibTorch instantiates.
class Store {
 public:
  virtual ~Store();
  virtual void set(const std::string&, const std::vector<char>&) = 0;
  virtual std::vector<char> get(const std::string&) = 0;
  virtual void wait(const std::vector<std::string>&) = 0;
  virtual void wait(const std::vector<std::string>&, const std::chrono::milliseconds&) = 0;
};

}  // namespace rendezvous
}  // namespace gloo
