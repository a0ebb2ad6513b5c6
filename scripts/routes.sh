# shellcheck shell=bash
# Where a build gets LibTorch and the other libraries: from apt, from conda-forge, or LibTorch from the torch wheel and
# the rest from apt. Source this file after packages.sh, with `root` and BUILD_DIR set.

conda_program() { command -v micromamba || command -v mamba || command -v conda; }

apt_has_lists() { apt-cache show cmake >/dev/null 2>&1; }

apt_has_libtorch() {
  local version
  command -v apt-get >/dev/null || return 1
  version=$(dpkg-query --show --showformat '${db:Status-Status} ${Version}' libtorch-dev 2>/dev/null | sed -n 's/^installed //p')
  if [[ -z $version ]]; then
    # A new machine may have no lists of packages yet.
    apt_has_lists || { can_be_root && as_root apt-get update -qq; } || true
    version=$(LC_ALL=C apt-cache policy libtorch-dev | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
  fi
  [[ -n $version ]] && dpkg --compare-versions "$version" ge 1.13
}

# choose_route TASK...
choose_route() {
  if [[ -n ${RWNE_PACKAGES:-} ]]; then
    echo "$RWNE_PACKAGES"
  elif [[ -n ${CMAKE_PREFIX_PATH:-} ]]; then
    echo given
  elif [[ -e $BUILD_DIR/route ]]; then
    cat "$BUILD_DIR/route"
  elif apt_has_libtorch && { [[ -z $(missing_packages "$@") ]] || can_be_root; }; then
    echo apt
  elif conda_program >/dev/null; then
    echo conda
  elif apt_has_libtorch; then
    echo apt # This ends by saying what to ask an administrator for.
  elif command -v apt-get >/dev/null; then
    echo wheel
  else
    echo none
  fi
}

# install_conda TASK...: once the tests have had their packages, the environment keeps them.
install_conda() {
  local prefix=$BUILD_DIR/conda wanted=$BUILD_DIR/environment.yml program create=(env create)
  cp "${root:?}/environment.yml" "$wanted"
  if [[ $* == *test* || -e $prefix/bin/pytest ]]; then sed '1,/^dependencies:/d' "$root/tests/environment.yml" >>"$wanted"; fi
  cmp -s "$wanted" "$prefix/environment.yml" && return
  program=$(conda_program) || give_up "The conda route needs micromamba, mamba or conda on the PATH; install one, or set RWNE_PACKAGES=wheel."
  [[ $program == *micromamba ]] && create=(create --yes)
  echo "Installing the packages of $wanted into $prefix" >&2
  rm -rf "$prefix" "$BUILD_DIR/CMakeCache.txt"
  CONDA_ALWAYS_YES=true "$program" "${create[@]}" --quiet --prefix "$prefix" --file "$wanted" </dev/null >&2
  cp "$wanted" "$prefix"
}

# install_wheel TASK...
install_wheel() {
  local venv=$BUILD_DIR/wheel torch
  torch=$(grep -om1 'torch==[0-9.]*' "${root:?}/pyproject.toml")
  if [[ ! -e $venv/prefix ]]; then
    /usr/bin/python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' ||
      give_up "The wheel route takes $torch, which needs Python 3.11 or later; set RWNE_PACKAGES=conda."
    echo "Installing torch into $venv; that is several gigabytes" >&2
    /usr/bin/python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet "$torch" </dev/null >&2
    echo "$venv"/lib/python3*/site-packages/torch/share/cmake >"$venv/prefix"
  fi
  if [[ $* != build ]] && ! cmp -s "$root/tests/requirements.txt" "$venv/requirements.txt"; then
    "$venv/bin/pip" install --quiet --requirement "$root/tests/requirements.txt" </dev/null >&2
    cp "$root/tests/requirements.txt" "$venv"
  fi
}

# use_route ROUTE: points CMake and the tests at what that route has installed.
use_route() {
  case $1 in
  apt) unset CMAKE_PREFIX_PATH ;;
  conda)
    local prefix=$BUILD_DIR/conda
    export PATH=$prefix/bin:$PATH CMAKE_PREFIX_PATH=$prefix CXX=$prefix/bin/c++ RWNE_PYTHON=${RWNE_PYTHON:-$prefix/bin/python}
    ;;
  wheel)
    CMAKE_PREFIX_PATH=$(<"$BUILD_DIR/wheel/prefix")
    export CMAKE_PREFIX_PATH RWNE_PYTHON=${RWNE_PYTHON:-$BUILD_DIR/wheel/bin/python}
    ;;
  esac
}

# prepare TASK...: makes all that those tasks need available, and uses it.
prepare() {
  local route
  route=$(choose_route "$@")
  case $route in
  apt)
    apt_has_libtorch || ! apt_has_lists || give_up "apt has no libtorch-dev of 1.13 or later here; set RWNE_PACKAGES=conda or RWNE_PACKAGES=wheel."
    CMAKE_PREFIX_PATH='' need "$@"
    ;;
  conda)
    [[ $* != *bench* ]] || give_up "The benchmarks take their tools from apt; set RWNE_PACKAGES=apt or RWNE_PACKAGES=wheel."
    install_conda "$@"
    ;;
  wheel)
    command -v apt-get >/dev/null || give_up "The wheel route takes the other libraries from apt, which is not here; set RWNE_PACKAGES=conda."
    CMAKE_PREFIX_PATH=wheel RWNE_PYTHON=wheel need wheel "$@"
    install_wheel "$@"
    ;;
  given) need "$@" ;;
  none) give_up "There is neither apt nor conda here to install from; put micromamba on the PATH, and run this again." ;;
  *) give_up "RWNE_PACKAGES cannot be '$route'; it must be apt, conda or wheel." ;;
  esac
  use_route "$route"
  [[ $route == given ]] || echo "$route" >"$BUILD_DIR/route"
}
