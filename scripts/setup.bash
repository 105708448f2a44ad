# What the other scripts share: the system packages, and the build. To be sourced.

root=$(cd "$(dirname "$(realpath "${BASH_SOURCE[0]}")")/.." && pwd)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

build_packages=(
  g++ cmake ninja-build
  libtbb-dev libeigen3-dev libboost-dev libfmt-dev nlohmann-json3-dev libtomlplusplus-dev
  libmetis-dev libutf8proc-dev libspectra-dev libcli11-dev catch2 libopenmpi-dev openmpi-bin
)
test_packages=(python3 calculix-ccx graphviz)
install_test_packages=(git ccache dpkg-dev file python3-dev python3-venv)
# Ubuntu has Chromium only as a snap; there the reports' browser test runs if one is installed.
grep -qsx ID=debian /etc/os-release && test_packages+=(chromium)
lint_packages=(git clang clang-format python3-dev python3-venv)
sanitizer_packages=(clang libclang-rt-dev lld)
peer_packages=(
  pkg-config coinor-libipopt-dev libnlopt-dev libopenblas-dev
  libmumps-seq-dev libsuitesparse-dev
)
bench_packages=(calculix-ccx python3-pip python3-scipy time)

# Installs those of the named Debian or Ubuntu packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu; the equivalents of these must be installed: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  echo "Installing missing packages: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends "${missing[@]}" >&2
}

# Lets the build trees configured from here on share their objects, wherever their sources lie.
use_compiler_cache() {
  export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$root CCACHE_IGNOREOPTIONS=-Werror
  export CXX=${CXX:-c++} # The name counts, and pip would choose another than CMake.
}

# configure PRESET [CMAKE_OPTION...]: prints nothing unless it fails.
configure() {
  local log
  log=$(cmake -S "$root" --preset "$@" 2>&1) || { echo "$log" >&2; return 1; }
}

# build PRESET [TARGET]: progress goes to the standard error.
build() {
  [[ -f $root/build/$1/build.ninja ]] || configure "$1"
  cmake --build "$root/build/$1" --parallel "$jobs" --target "${2:-all}" >&2
}
