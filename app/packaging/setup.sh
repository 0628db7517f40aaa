# shellcheck shell=bash
# Sourced by ./run, tests/run and .ci/run, from the top of the tree. Writes to standard error only.

# shellcheck disable=SC2034 # the scripts that source this use it
readonly BUILD_PACKAGES=(
    gcc make libc6-dev cmake pkg-config libncurses-dev libcsv-dev libcjson-dev libreadstat-dev
    libarchive-dev zlib1g-dev libexpat1-dev libxlsxwriter-dev libpcre2-dev libutf8proc-dev
)

# Installs those of the named Debian packages that are missing.
install_packages() {
    if ! command -v dpkg-query > /dev/null || ! command -v apt-get > /dev/null; then
        echo "This system has no apt. If the build fails, install its equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}\n' "$package" 2> /dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo > /dev/null; then
            echo "Ask an administrator for: apt-get install ${missing[*]}" >&2
            echo "docs/install.md shows how to build without root." >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    # Standard input may hold the user's data, so apt must not read it.
    "${as_root[@]}" apt-get update -qq < /dev/null >&2 ||
        echo "The package lists could not be updated; trying those that are here." >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" < /dev/null >&2
}

# build FOLDER TARGET [CMAKE-OPTION...]. Shows the build's output only if it fails.
build() {
    local folder=$1 target=$2
    shift 2
    mkdir -p "$folder"
    echo "Building in $folder/ (a first build takes a few minutes)" >&2
    if ! { cmake -B "$folder" "$@" && cmake --build "$folder" --target "$target" -j "$(nproc)"; } \
        < /dev/null > "$folder/build.log" 2>&1; then
        grep -vE '^\[.*\] (Building|Built|Linking)' "$folder/build.log" | tail -n 60 >&2
        return 1
    fi
}
