# shellcheck shell=bash
# The Debian packages that each task needs, and how to install them. Source this file.

declare -A PACKAGES=(
  [build]="g++ cmake ninja-build ccache libtorch-dev libgoogle-glog-dev libgloo-dev libopenblas0-pthread libfmt-dev
    nlohmann-json3-dev libcli11-dev libhwy-dev libpugixml-dev libmatio-dev libxxhash-dev zlib1g-dev
    libarchive-dev libeigen3-dev libboost-dev python3-pip"
  [test]="libgtest-dev libgmock-dev librapidcheck-dev python3-pytest python3-pytest-xdist python3-numpy python3-scipy
    python3-sklearn python3-gensim python3-networkx python3-torch python3-jsonschema python3-openpyxl zstd bzip2 xz-utils
    python3-dev pybind11-dev python3-pandas python3-igraph python3-onnx
    chromium chromium-driver python3-selenium python3-prometheus-client curl iproute2 git dpkg-dev file"
  [wheel]="python3-venv"
  [package]="python3-dev git"
  [bench]="libbenchmark-dev python3-numpy python3-scipy python3-gensim python3-threadpoolctl python3-venv time
    python3-pandas python3-sklearn python3-dev pybind11-dev wrk"
  [lint]="clang clang-format clang-tidy shellcheck python3-venv libbenchmark-dev"
  [sanitize]="clang libclang-rt-dev libgtest-dev libgmock-dev librapidcheck-dev"
)

# Standard input may be the user's graph, and standard output their result.
as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi </dev/null >&2
}

# need TASK...: installs what those tasks lack. Without apt, it leaves the search to CMake.
need() {
  local task package installed wanted=() missing=()
  for task in "$@"; do
    for package in ${PACKAGES[$task]}; do wanted+=("$package"); done
  done
  if ! command -v apt-get >/dev/null; then
    if [[ ! -e ${BUILD_DIR:-build}/build.ninja ]]; then
      echo "There is no apt here. Install your system's versions of these Debian packages:" >&2
      echo "  ${wanted[*]}" >&2
      echo "CMAKE_PREFIX_PATH selects a LibTorch." >&2
    fi
    return 0
  fi
  installed=$(dpkg-query --show --showformat '${Package} ${db:Status-Status}\n' "${wanted[@]}" 2>/dev/null || true)
  for package in "${wanted[@]}"; do
    [[ $package =~ ^(libtorch-dev|libgoogle-glog-dev)$ && -n ${CMAKE_PREFIX_PATH:-} ]] && continue
    [[ $'\n'$installed == *$'\n'"$package installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq || true
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}"
}
