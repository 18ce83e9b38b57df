# shellcheck shell=bash
# What ./dev and the scripts in tools/ share: where things are, installing packages, and building.
# Nothing here reads stdin, writes stdout or changes directory: those belong to the command being run.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
build=$(readlink -m "${JITAWK_BUILD:-$root/build}")
export JITAWK_BUILD=$build

build_packages=(gcc libc6-dev llvm-19-dev clang-19 libpolly-19-dev libzstd-dev zlib1g-dev libpcre2-dev
    liblzma-dev libbz2-dev libgmp-dev libmpfr-dev libxxhash-dev meson ninja-build pkg-config python3)

say() {
    echo "dev: $*" >&2
}

die() {
    say "$@"
    exit 2
}

is_installed() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status} ' "$1" 2>/dev/null) =~ (^| )installed ]]
}

install_packages() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q)
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "run this as root first: apt-get install $*"
        apt=(sudo "${apt[@]}")
    fi
    say "installing $*"
    # One unreachable source fails the update, yet the others may hold all that is needed.
    "${apt[@]}" update || say "the package lists could not all be updated"
    "${apt[@]}" install --yes --no-install-recommends "$@" || die "could not install: $*"
} </dev/null >&2

# require [PACKAGE...]: makes sure of the packages that the build needs, and of these as well.
require() {
    local wanted=("${build_packages[@]}" "$@") missing=() package
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        [[ -x $build/jitawk && $# == 0 ]] || say "install your system's equivalents of: ${wanted[*]}"
        return 0
    fi
    for package in "${wanted[@]}"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]} == 0)) || install_packages "${missing[@]}"
}

# build_in DIRECTORY [MESON OPTION...]: configures the directory if it is new, and builds everything.
build_in() {
    local directory=$1
    [[ -f $directory/build.ninja ]] || meson setup "${@:2}" "$directory" "$root" || return
    ninja -C "$directory"
} </dev/null >&2

# configure_sanitized DIRECTORY SANITIZERS C_FLAGS [MESON OPTION...]: configures the directory if it is new.
# The check of function types is off because it reads the bytes before a callee, and compiled awk has none.
configure_sanitized() {
    [[ -f $1/build.ninja ]] ||
        CC=clang-19 meson setup -Db_sanitize="$2" -Db_lundef=false -Doptimization=1 "${@:4}" "$1" "$root" \
            -Dc_args="-gline-tables-only -fno-sanitize-recover=all -fno-sanitize=function $3"
} </dev/null >&2

# Every report ends the run with a status that no test expects, and a refused allocation is jitawk's to report.
export ASAN_OPTIONS=detect_leaks=1:allocator_may_return_null=1:exitcode=99
export UBSAN_OPTIONS=print_stacktrace=1:exitcode=99
export TSAN_OPTIONS=halt_on_error=1:exitcode=99
