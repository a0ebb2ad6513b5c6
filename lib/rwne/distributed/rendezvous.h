#pragma once

#include <chrono>
#include <string>
#include <torch/csrc/distributed/c10d/Store.hpp>
#include <vector>

#include "rwne/distributed/launch.h"
#include "rwne/support/files.h"

namespace rwne {

/// Where the ranks meet, and the local address on which this one talks to the others.
///
/// c10d's TCPStore listens on every interface, whatever the master address. Ranks with a loopback master are on one
/// machine, so they meet in c10d's FileStore instead, and nothing listens beyond loopback.
class Rendezvous {
 public:
  Rendezvous(const Launch& launch, std::chrono::milliseconds timeout);

  const c10::intrusive_ptr<c10d::Store>& store() const { return store_; }
  const std::string& local_address() const { return local_address_; }

 private:
  std::filesystem::path fresh_store_file(const Launch& launch, std::chrono::milliseconds timeout);

  void leave_loopback_if_others_do(const Launch& launch);

  std::vector<File> locks_;
  std::string local_address_;
  c10::intrusive_ptr<c10d::Store> store_;
};

}  // namespace rwne
