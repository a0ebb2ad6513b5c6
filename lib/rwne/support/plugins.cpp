#include "rwne/support/plugins.h"

#include <dlfcn.h>

#include <array>

#include "rwne/support/error.h"

namespace rwne {
namespace {

struct PluginFacts {
  const char* file;
  const char* subject;
  const char* advice;  // For when the file is missing.
};

PluginFacts facts_of(Plugin plugin) {
  constexpr std::array<PluginFacts, 3> kFacts{{
      {"librwne_torch.so", "LibTorch", "install rwne again"},
      {"librwne_parquet.so", "Parquet", "build rwne again where pip can fetch pyarrow for Apache Arrow, or use CSV"},
      {"librwne_matlab.so", "the reader of MATLAB files", "install rwne again"},
  }};
  return kFacts.at(static_cast<std::size_t>(plugin));
}

std::filesystem::path& libtorch_folder() {
  static std::filesystem::path folder;
  return folder;
}

// Now, because the name may be relative to a working directory that the program leaves.
std::filesystem::path find_own_folder() noexcept {
  Dl_info own{};
  dladdr(reinterpret_cast<void*>(&libtorch_folder), &own);
  std::error_code ignored;
  return std::filesystem::canonical(own.dli_fname, ignored).parent_path();
}
const std::filesystem::path kOwnFolder = find_own_folder();

void* open_plugin(Plugin plugin) {
  const PluginFacts facts = facts_of(plugin);
  const auto open = [&](const std::filesystem::path& file, int flags) {
    return dlopen(file.c_str(), RTLD_LAZY | flags);
  };
  const auto load = [&](const std::filesystem::path& file) {
    if (void* library = open(file, RTLD_LOCAL)) return library;
    throw Error("cannot load {} ({}); install what is missing", facts.subject, dlerror());
  };
  if (void* loaded = open(kOwnFolder / facts.file, RTLD_NOLOAD)) return loaded;
  if (!has_plugin(plugin))
    throw InputError("this installation lacks {}, as {} has no {}; {}", facts.subject, kOwnFolder.string(), facts.file,
                     facts.advice);
  // The plugin then finds it by its name.
  if (plugin == Plugin::kTorch && !libtorch_folder().empty()) load(libtorch_folder() / "libtorch_cpu.so");
  return load(kOwnFolder / facts.file);
}

}  // namespace

bool has_plugin(Plugin plugin) {
  std::error_code ignored;
  return std::filesystem::exists(kOwnFolder / facts_of(plugin).file, ignored);
}

void load_plugin(Plugin plugin) { open_plugin(plugin); }

std::future<void> load_plugin_meanwhile(Plugin plugin) { return std::async(std::launch::async, load_plugin, plugin); }

void set_libtorch_folder(const std::filesystem::path& folder) { libtorch_folder() = folder; }

const void* find_in_plugin(Plugin plugin, const char* symbol) {
  if (const void* found = dlsym(open_plugin(plugin), symbol)) return found;
  throw Error("{} is of another version of rwne; install rwne again", (kOwnFolder / facts_of(plugin).file).string());
}

}  // namespace rwne
