"""pip's way into the build: scikit-build-core, after a quick look for what must come from the system.

pip asks for a build's requirements before it downloads torch, so that is where we look.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

# Each Debian package that the build needs, and a header in it.
HEADERS = {
    "libarchive-dev": "archive.h",
    "libboost-dev": "boost/beast/version.hpp",
    "libcli11-dev": "CLI/CLI.hpp",
    "libeigen3-dev": "eigen3/Eigen/Core",
    "libfmt-dev": "fmt/format.h",
    "libhowardhinnant-date-dev": "date/date.h",
    "libhwy-dev": "hwy/highway.h",
    "libicu-dev": "unicode/uchar.h",
    "libmatio-dev": "matio.h",
    "libpugixml-dev": "pugixml.hpp",
    "libxxhash-dev": "xxhash.h",
    "nlohmann-json3-dev": "nlohmann/json.hpp",
    "rapidjson-dev": "rapidjson/reader.h",
    "zlib1g-dev": "zlib.h",
    "python3-dev": "Python.h",
}


def include_folders() -> list[Path]:
    """Where CMake looks, besides the compiler's own places."""
    prefixes = [*os.environ.get("CMAKE_PREFIX_PATH", "").split(os.pathsep), os.environ.get("CONDA_PREFIX"), sys.prefix]
    others = [Path(prefix, "include") for prefix in prefixes if prefix and prefix != "/usr"]
    return [Path(sysconfig.get_path("include")), *others]


def missing_packages() -> list[str]:
    compiler = shlex.split(os.environ.get("CXX") or "c++")
    if shutil.which(compiler[0]) is None:
        has_header = {name: Path("/usr/include", header).exists() for name, header in HEADERS.items()}
        has_header["python3-dev"] = Path(sysconfig.get_path("include"), "Python.h").exists()
        return ["g++", *(name for name in HEADERS if not has_header[name])]
    probe = "".join(f'#if !__has_include(<{header}>)\n"{name}"\n#endif\n' for name, header in HEADERS.items())
    flags = [*shlex.split(os.environ.get("CXXFLAGS", "")), *(f"-I{folder}" for folder in include_folders())]
    command = [*compiler, *flags, "-std=c++20", "-E", "-P", "-x", "c++", "-"]
    result = subprocess.run(command, input=probe, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise SystemExit(f"rwne needs a compiler for C++20; name one in CXX. {compiler[0]} said:\n{result.stderr}")
    return [name for name in HEADERS if f'"{name}"' in result.stdout]


def advice_for(missing: list[str]) -> str:
    names = " ".join(missing)
    if shutil.which("apt-get") is None:
        return f"Install your system's versions of these Debian packages, and run pip again:\n\n    {names}"
    sudo = "" if os.geteuid() == 0 else "sudo "
    command = f"{sudo}apt-get update && {sudo}apt-get install -y --no-install-recommends {names}"
    return f"Install them with this command, and run pip again:\n\n    {command}"


def require_system_packages(config_settings: dict[str, Any] | None) -> None:
    if sys.platform != "linux":
        raise SystemExit("rwne builds on Linux only; use WSL 2, a container or a virtual machine with Debian 12.")
    # Whoever gives CMake arguments of their own may keep the libraries anywhere.
    steers_cmake = any("cmake" in key for key in config_settings or {})
    if steers_cmake or any(name == "CMAKE_ARGS" or name.startswith("SKBUILD_CMAKE_") for name in os.environ):
        return
    if missing := missing_packages():
        raise SystemExit(
            f"Building rwne needs packages that this system lacks. {advice_for(missing)}\n\n"
            "A wheel needs none of them, and conda needs no root; see docs/install.md."
        )


def get_requires_for_build_wheel(config_settings: dict[str, Any] | None = None) -> Any:
    require_system_packages(config_settings)
    return __getattr__("get_requires_for_build_wheel")(config_settings)


def __getattr__(hook: str) -> Any:
    from scikit_build_core import build

    return getattr(build, hook)
