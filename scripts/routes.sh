# shellcheck shell=bash
# Where a build gets LibTorch and the other libraries: from apt, from conda-forge, or LibTorch from the torch wheel and
# the rest from apt. Source this file after packages.sh, with `root` and BUILD_DIR set.

give_up() {
  echo "$*" >&2
  exit 2
}

conda_program() { command -v micromamba || command -v mamba || command -v conda; }

apt_has_libtorch() {
  local version
  command -v apt-get >/dev/null || return 1
  version=$(dpkg-query --show --showformat '${db:Status-Status} ${Version}' libtorch-dev 2>/dev/null | sed -n 's/^installed //p')
  if [[ -z $version ]]; then
    # A new machine may have no lists of packages yet.
    apt-cache show cmake >/dev/null 2>&1 || as_root apt-get update -qq || true
    version=$(LC_ALL=C apt-cache policy libtorch-dev | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
  fi
  [[ -n $version ]] && dpkg --compare-versions "$version" ge 1.13
}

choose_route() {
  if [[ -n ${RWNE_PACKAGES:-} ]]; then
    echo "$RWNE_PACKAGES"
  elif [[ -n ${CMAKE_PREFIX_PATH:-} ]]; then
    echo given
  elif [[ -e $BUILD_DIR/route ]]; then
    cat "$BUILD_DIR/route"
  elif apt_has_libtorch; then
    echo apt
  elif conda_program >/dev/null; then
    echo conda
  elif command -v apt-get >/dev/null; then
    echo wheel
  else
    echo none
  fi
}

use_conda() {
  local prefix=$BUILD_DIR/conda program create=(env create)
  if ! cmp -s "${root:?}/environment.yml" "$prefix/environment.yml"; then
    program=$(conda_program) || give_up "The conda route needs micromamba, mamba or conda on the PATH; install one, or set RWNE_PACKAGES=wheel."
    [[ $program == *micromamba ]] && create=(create --yes)
    echo "Installing the packages of environment.yml into $prefix" >&2
    rm -rf "$prefix"
    CONDA_ALWAYS_YES=true "$program" "${create[@]}" --quiet --prefix "$prefix" --file "$root/environment.yml" </dev/null >&2
    cp "$root/environment.yml" "$prefix"
  fi
  export PATH=$prefix/bin:$PATH CMAKE_PREFIX_PATH=$prefix CXX=$prefix/bin/c++
}

use_wheel() {
  local venv=$BUILD_DIR/wheel
  command -v apt-get >/dev/null || give_up "The wheel route takes the other libraries from apt, which is not here; set RWNE_PACKAGES=conda."
  if [[ ! -e $venv/prefix ]]; then
    need wheel
    echo "Installing torch into $venv; that is several gigabytes" >&2
    /usr/bin/python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet "$(grep -om1 'torch==[0-9.]*' "${root:?}/pyproject.toml")" </dev/null >&2
    echo "$venv"/lib/python3*/site-packages/torch/share/cmake >"$venv/prefix"
  fi
  CMAKE_PREFIX_PATH=$(<"$venv/prefix")
  export CMAKE_PREFIX_PATH
}

# prepare TASK...: makes all that those tasks need available, and points CMake at it.
prepare() {
  local route
  route=$(choose_route)
  case $route in
  apt)
    apt_has_libtorch || give_up "apt has no libtorch-dev of 1.13 or later here; set RWNE_PACKAGES=conda or RWNE_PACKAGES=wheel."
    unset CMAKE_PREFIX_PATH
    ;;
  conda)
    [[ $* == build ]] || give_up "The tests and benchmarks take their tools from apt; set RWNE_PACKAGES=apt or RWNE_PACKAGES=wheel."
    use_conda
    ;;
  wheel) use_wheel ;;
  given) ;;
  none) give_up "There is neither apt nor conda here to install from; put micromamba on the PATH, and run this again." ;;
  *) give_up "RWNE_PACKAGES cannot be '$route'; it must be apt, conda or wheel." ;;
  esac
  [[ $route == conda ]] || need "$@"
  [[ $route == given ]] || echo "$route" >"$BUILD_DIR/route"
}
