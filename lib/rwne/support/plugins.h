#pragma once

// LibTorch, Arrow and matio take longer to load than a question takes to answer. So the code that calls each is a
// *plugin*: a shared library beside this one, loaded when one of its functions is first called, and never unloaded.
//
// A stage declares such a function with RWNE_IN_PLUGIN, and callers use it like any other. A file that
// lib/CMakeLists.txt lists for the plugin supplies it with RWNE_PROVIDE.

#include <filesystem>
#include <future>
#include <utility>

namespace rwne {

enum class Plugin { kTorch, kParquet, kMatlab };

/// Whether it was built and installed. This loads nothing.
bool has_plugin(Plugin plugin);
/// Throws InputError if it is not there, and Error if it or a library of its own does not load.
void load_plugin(Plugin plugin);
/// Loads it on another thread, which the result waits for at its end. Any error comes again at the first use.
[[nodiscard]] std::future<void> load_plugin_meanwhile(Plugin plugin);
/// Where LibTorch lies, if not where the build found it. Call it before anything is loaded.
void set_libtorch_folder(const std::filesystem::path& folder);

const void* find_in_plugin(Plugin plugin, const char* symbol);

template <typename Signature>
struct PluginFunction;

template <typename Result, typename... Arguments>
struct PluginFunction<Result(Arguments...)> {
  using Pointer = Result (*)(Arguments...);

  Result operator()(Arguments... arguments) const {
    return (*static_cast<const Pointer*>(find_in_plugin(plugin, symbol)))(std::forward<Arguments>(arguments)...);
  }

  Plugin plugin;
  const char* symbol;
};

}  // namespace rwne

#define RWNE_IN_PLUGIN(plugin, name, ...) \
  inline constexpr PluginFunction<__VA_ARGS__> name { Plugin::plugin, "rwne_" #name }
#define RWNE_PROVIDE(name, ...) extern "C" const decltype(name)::Pointer rwne_##name = __VA_ARGS__
