#include "rwne/distributed/rendezvous.h"

#include <fcntl.h>
#include <netdb.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <random>
#include <thread>
#include <torch/csrc/distributed/c10d/FileStore.hpp>
#include <torch/csrc/distributed/c10d/PrefixStore.hpp>
#include <torch/csrc/distributed/c10d/TCPStore.hpp>

#include "rwne/support/error.h"
#include "rwne/support/interruption.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

// Polls `done` until it holds, or the time is up.
template <typename Done>
bool wait_until(std::chrono::milliseconds timeout, const Done& done) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  for (; !done(); std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
    interruption_point();
    if (std::chrono::steady_clock::now() > deadline) return false;
  }
  return true;
}

// The address of the interface that leads to `host`, or "". Connecting a datagram socket sends nothing.
std::string address_towards(const std::string& host, std::uint16_t port) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found) != 0) return "";
  char text[NI_MAXHOST] = {};
  for (const addrinfo* candidate = found; candidate != nullptr && text[0] == '\0'; candidate = candidate->ai_next) {
    const int probe = socket(candidate->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    sockaddr_storage own{};
    socklen_t length = sizeof own;
    auto* address = reinterpret_cast<sockaddr*>(&own);
    if (probe < 0) continue;
    if (connect(probe, candidate->ai_addr, candidate->ai_addrlen) == 0 && getsockname(probe, address, &length) == 0) {
      getnameinfo(address, length, text, sizeof text, nullptr, 0, NI_NUMERICHOST);
    }
    close(probe);
  }
  freeaddrinfo(found);
  return text;
}

bool is_loopback(std::string_view address) {
  return address.starts_with("127.") || is_one_of(address, {"::1", "localhost"});
}

// Private to this user, and distinct for each port and network namespace, as a socket would be.
fs::path meeting_folder(std::uint16_t port) {
  struct stat status {};
  stat("/proc/self/ns/net", &status);
  // Not under TMPDIR, which a scheduler may set apart for each rank.
  fs::path folder = fs::path(access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp") /
                    fmt::format("rwne-{}-{}-{}", getuid(), status.st_ino, port);
  mkdir(folder.c_str(), S_IRWXU);
  if (lstat(folder.c_str(), &status) != 0 || !S_ISDIR(status.st_mode) || status.st_uid != getuid()) {
    throw Error("{} is not this user's folder; remove it, or choose another MASTER_PORT", folder.string());
  }
  return folder;
}

void set_text(c10d::Store& store, const std::string& key, const std::string& text) {
  store.set(key, std::vector<std::uint8_t>(text.begin(), text.end()));
}

std::string get_text(c10d::Store& store, const std::string& key) {
  const std::vector<std::uint8_t> bytes = store.get(key);
  return {bytes.begin(), bytes.end()};
}

// torchrun's store outlives a restart, with the addresses of ranks that are dead. Its count of restarts cannot tell
// the groups apart, as each machine keeps its own. So each rank asks rank 0 for a new name, under a word of its own.
std::string agree_on_new_name(c10d::Store& store, Rank rank, std::chrono::milliseconds timeout) {
  std::random_device device;
  std::string word = fmt::format("{:08x}{:08x}", device(), device());
  const auto question_of = [](std::size_t index) { return fmt::format("question-{}", index); };
  const auto thanks_of = [](std::size_t index, const std::string& name) {
    return fmt::format("{}-has-{}", index, name);
  };
  if (rank.index != 0) {
    set_text(store, question_of(rank.index), word);
    std::string name = get_text(store, "answer-" + word);
    set_text(store, thanks_of(rank.index, name), "yes");
    return name;
  }
  for (std::size_t other = 1; other < rank.count; ++other) {
    const auto has_name = [&] {
      if (store.check({question_of(other)})) set_text(store, "answer-" + get_text(store, question_of(other)), word);
      return store.check({thanks_of(other, word)});
    };
    if (!wait_until(timeout, has_name)) throw Error("rank {} did not come", other);
  }
  return word;
}

}  // namespace

Rendezvous::Rendezvous(const Launch& launch, std::chrono::milliseconds timeout) {
  // A cluster may publish the master's name only once it has started.
  const auto has_route = [&] {
    local_address_ = address_towards(launch.master_address, launch.master_port);
    return !local_address_.empty();
  };
  if (!wait_until(timeout, has_route)) {
    throw InputError("there is no route to MASTER_ADDR {}; check it", quote(launch.master_address));
  }
  if (is_loopback(launch.master_address)) {
    store_ =
        c10::make_intrusive<c10d::FileStore>(fresh_store_file(launch, timeout), static_cast<int>(launch.rank.count));
  } else {
    c10d::TCPStoreOptions options;
    options.port = launch.master_port;
    options.isServer = launch.rank.index == 0 && !launch.launcher_has_store;
    options.waitWorkers = false;
    options.timeout = timeout;
    store_ = c10::make_intrusive<c10d::PrefixStore>(
        "rwne" + launch.attempt, c10::make_intrusive<c10d::TCPStore>(launch.master_address, options));
  }
  store_->setTimeout(timeout);
  if (launch.launcher_has_store && !is_loopback(launch.master_address))
    store_ = c10::make_intrusive<c10d::PrefixStore>(agree_on_new_name(*store_, launch.rank, timeout), store_);
  if (!is_loopback(launch.master_address)) leave_loopback_if_others_do(launch);
}

// Debian maps a machine's own name to 127.0.1.1, an address at which no other machine can reach its ranks.
void Rendezvous::leave_loopback_if_others_do(const Launch& launch) {
  const auto key_of = [](std::size_t rank) { return fmt::format("address-{}", rank); };
  set_text(*store_, key_of(launch.rank.index), local_address_);
  for (std::size_t rank = 0; rank < launch.rank.count && is_loopback(local_address_); ++rank) {
    const std::string other = get_text(*store_, key_of(rank));
    if (!is_loopback(other)) local_address_ = address_towards(other, launch.master_port);
  }
}

// A killed group leaves its store behind. Rank 0 removes that and then holds the lock "ready", which the others wait
// for.
fs::path Rendezvous::fresh_store_file(const Launch& launch, std::chrono::milliseconds timeout) {
  const fs::path folder = meeting_folder(launch.master_port);
  const auto open_lock = [&](const char* name) { return File(folder / name, O_RDWR | O_CREAT); };
  if (launch.rank.index != 0) {
    if (!wait_until(timeout, [&] { return open_lock("ready").is_locked_elsewhere(); }))
      throw Error("rank 0 did not start");
    return folder / "store";
  }
  if (!locks_.emplace_back(open_lock("claim")).try_lock())
    throw InputError("another group uses MASTER_PORT {}; choose another", launch.master_port);
  fs::remove(folder / "store");
  File& ready = locks_.emplace_back(open_lock("ready"));
  wait_until(timeout, [&] { return ready.try_lock(); });
  return folder / "store";
}

}  // namespace rwne
