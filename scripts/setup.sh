# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by the other scripts: installs missing packages, builds, and sets the paths.

ROOT=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
BUILD=$ROOT/build
BUILD_PACKAGES=(gnuradio gnuradio-dev pybind11-dev cmake g++ make python3-scipy python3-matplotlib
    python3-soundfile)

# Debian's packages are of no use beside a GNU Radio from conda or from source.
uses_apt() {
    local found
    found=$(command -v gnuradio-config-info) && [[ $(readlink -f "$found") != /usr/bin/* ]] &&
        return 1
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

install_packages() {
    uses_apt || return 0
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    echo "Installing the missing packages: ${missing[*]}" >&2
    # One unreachable third-party source should not stop the install.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
        fail "could not install: ${missing[*]}"
}

# Arguments go to cmake. Silent when there is nothing to do.
build() {
    # apt has just installed all that the native engine needs. Elsewhere, some may be missing.
    local native=AUTO gnuradio no_native_engine=$BUILD/python/gnuradio/lyonsdiff/no_native_engine.txt
    if uses_apt; then native=ON; fi
    local options=(-S "$ROOT" -B "$BUILD" "-DENABLE_NATIVE=$native" "$@")
    mkdir -p "$BUILD"

    # Start afresh if another GNU Radio is now in use, as after `conda activate`.
    gnuradio=$(readlink -f "$(command -v gnuradio-config-info)" || true)
    if [[ -e $BUILD/script_gnuradio && $(<"$BUILD/script_gnuradio") != "$gnuradio" ]]; then
        rm -rf "$BUILD"/{CMakeCache.txt,CMakeFiles,grc_cache,lib,python,script_options}
    fi
    echo "$gnuradio" >"$BUILD/script_gnuradio"

    # Without the native engine, look again each time for what it lacked.
    if [[ -e $no_native_engine || $(cat "$BUILD/script_options" 2>/dev/null) != "${options[*]}" ]]; then
        echo "Building in $BUILD" >&2
        logged cmake "${options[@]}"
        echo "${options[*]}" >"$BUILD/script_options"
    fi
    logged cmake --build "$BUILD" --parallel "$(getconf _NPROCESSORS_ONLN)"
    if [[ -e $no_native_engine ]]; then
        echo "Using the slower Python engine, because $(<"$no_native_engine")" >&2
    fi

    PYTHON=$(sed -n 's/^Python_EXECUTABLE:[A-Z]*=//p' "$BUILD/CMakeCache.txt")
    export PYTHONPATH=$BUILD/python${PYTHONPATH:+:$PYTHONPATH}
    export GRC_BLOCKS_PATH=$ROOT/grc${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
    export PATH=$BUILD/bin:$PATH
    "$PYTHON" "$ROOT/scripts/check_import.py" "$BUILD" || true # Only a warning here.
}

logged() {
    "$@" >"$BUILD/script.log" 2>&1 && return
    cat "$BUILD/script.log" >&2
    fail "the build failed. docs/install.md lists what it needs."
}

fail() {
    echo "${0##*/}: $1" >&2
    exit 1
}
