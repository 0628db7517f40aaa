# shellcheck shell=bash
# Sourced by the scripts that build descry, from the top of the tree. Writes to standard error only.

source app/packaging/unpack.sh

# shellcheck disable=SC2034 # the scripts that source this use it
readonly BUILD_PACKAGES=(
    gcc make libc6-dev cmake pkg-config libncurses-dev libcsv-dev libcjson-dev libreadstat-dev
    libarchive-dev libzstd-dev zlib1g-dev libexpat1-dev libxlsxwriter-dev libpcre2-dev libutf8proc-dev
    libsnappy-dev liblz4-dev libbrotli-dev libsqlite3-dev
)

is_installed() {
    dpkg-query -W -f '${Status}\n' "$1" 2> /dev/null | grep -q 'ok installed' || is_unpacked "$1"
}

# Asked without a password, so that a user who has no such right is never prompted or reported.
may_sudo() {
    command -v sudo > /dev/null && { id -nG | grep -qwE 'sudo|admin|wheel' || sudo -n true 2> /dev/null; }
}

# apt_install env|sudo PACKAGE...
apt_install() {
    local as_root=$1
    shift
    echo "Installing $*"
    "$as_root" apt-get update -qq ||
        echo "The package lists could not be updated; trying those that are here."
    "$as_root" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# Installs those of the named Debian packages that are missing. Standard input may hold the user's
# data, so apt must not read it.
install_packages() {
    if ! command -v dpkg-query > /dev/null || ! command -v apt-get > /dev/null; then
        echo "This system has no apt. If the build fails, install its equivalents of: $*"
        return
    fi
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    if ((${#missing[@]} == 0)); then
        return
    elif (($(id -u) == 0)); then
        apt_install env "${missing[@]}"
    elif may_sudo; then
        apt_install sudo "${missing[@]}"
    else
        unpack_libraries "${missing[@]}"
    fi
} < /dev/null >&2

# build FOLDER TARGET [CMAKE-OPTION...]. Shows the build's output only if it fails.
build() {
    local folder=$1 target=$2
    shift 2
    [[ ! -d $OWN_LIBRARIES ]] || set -- "$@" -DCMAKE_PREFIX_PATH="$OWN_LIBRARIES"
    ! command -v ninja > /dev/null || export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
    mkdir -p "$folder"
    echo "Building in $folder/ (a first build takes a minute or two)" >&2
    if ! { cmake -B "$folder" "$@" && cmake --build "$folder" --target "$target" -j "$(nproc)"; } \
        < /dev/null > "$folder/build.log" 2>&1; then
        grep -vE '^\[.*\] (Building|Built|Linking)' "$folder/build.log" | tail -n 60 >&2
        return 1
    fi
}
