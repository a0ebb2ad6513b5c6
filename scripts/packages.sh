# shellcheck shell=bash
# The Debian packages that each task needs, and how to install them. Source this file.

declare -A PACKAGES=(
  [build]="g++ cmake ninja-build ccache libfmt-dev nlohmann-json3-dev libcli11-dev libhwy-dev libpugixml-dev libmatio-dev
    libxxhash-dev zlib1g-dev libarchive-dev libeigen3-dev libboost-dev libicu-dev rapidjson-dev
    libhowardhinnant-date-dev python3-pip"
  [test]="libgtest-dev libgmock-dev librapidcheck-dev python3-dev pybind11-dev zstd bzip2 xz-utils chromium
    chromium-driver curl iproute2 git dpkg-dev file"
  [bench]="libbenchmark-dev python3-venv python3-dev pybind11-dev time wrk"
  [lint]="clang clang-format clang-tidy shellcheck python3-venv libbenchmark-dev"
  [sanitize]="clang libclang-rt-dev libgtest-dev libgmock-dev librapidcheck-dev"
  [wheel]="python3-venv"
  [package]="python3-dev python3-venv git"
  [routes]="debootstrap git"
  [pack]="xz-utils"
)
# What goes with apt's LibTorch. A build on another LibTorch does without these, and apt may not have them.
declare -A WITH_APT_TORCH=(
  [build]="libtorch-dev libgoogle-glog-dev libgloo-dev libopenblas0-pthread"
  [test]="python3-pytest python3-pytest-xdist python3-numpy python3-scipy python3-sklearn python3-gensim python3-networkx
    python3-torch python3-jsonschema python3-openpyxl python3-pandas python3-igraph python3-onnx python3-selenium
    python3-prometheus-client python3-ipykernel python3-nbclient"
  [bench]="python3-numpy python3-scipy python3-gensim python3-threadpoolctl python3-pandas python3-sklearn python3-networkx"
)

give_up() {
  echo "$*" >&2
  exit 2
}

can_be_root() { ((EUID == 0)) || { command -v sudo >/dev/null && sudo true 2>/dev/null; }; }

# Standard input may be the user's graph, and standard output their result.
as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi </dev/null >&2
}

# packages_for TASK...: one a line.
packages_for() {
  local task package with_torch
  for task in "$@"; do
    with_torch=${WITH_APT_TORCH[$task]:-}
    [[ -n ${CMAKE_PREFIX_PATH:-} && ($task == build || -n ${RWNE_PYTHON:-}) ]] && with_torch=
    for package in ${PACKAGES[$task]} $with_torch; do echo "$package"; done
  done | sort -u
}

# missing_packages TASK...: one a line.
missing_packages() {
  local wanted
  mapfile -t wanted < <(packages_for "$@")
  comm -23 <(printf '%s\n' "${wanted[@]}") <(dpkg-query --show --showformat '${Package} ${db:Status-Status}\n' \
    "${wanted[@]}" 2>/dev/null | sed -n 's/ installed$//p' | sort -u)
}

# need TASK...: installs what those tasks lack. Without apt, it leaves the search to CMake.
need() {
  local missing
  if ! command -v apt-get >/dev/null; then
    if [[ ! -e ${BUILD_DIR:-build}/build.ninja ]]; then
      echo "There is no apt here. Install your system's versions of these Debian packages:" >&2
      echo "  $(packages_for "$@" | paste -sd ' ')" >&2
      echo "CMAKE_PREFIX_PATH selects a LibTorch." >&2
    fi
    return 0
  fi
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  can_be_root || give_up "Packages are missing, and installing them takes root or sudo. Ask your administrator to run:
  apt-get update && apt-get install --no-install-recommends ${missing[*]}
Or put micromamba on the PATH and set RWNE_PACKAGES=conda, with which ./run and ./run test need no root."
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq || true
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}"
}
