# shellcheck shell=bash
# For the scripts that install what they need on Debian, and build.

# shellcheck disable=SC2034
BUILD_PACKAGES=(gcc g++ libc6-dev make cmake pkg-config libglpk-dev libsuitesparse-dev libgmp-dev libjansson-dev libmicrohttpd-dev
    libsqlite3-dev libpq-dev libssl-dev zlib1g-dev libarchive-dev libexpat1-dev libutf8proc-dev liblapack3
    libcurl4-openssl-dev python3-pip)

# shellcheck disable=SC2034
RUNTIME_PACKAGES=(libglpk40 libamd2 libgmp10 libjansson4 zlib1g libmicrohttpd12 libsqlite3-0 libpq5 libssl3 liblapack3
    libstdc++6 libarchive13 libexpat1 libutf8proc2 libcurl4 ca-certificates)

install_missing() {
    local package installed missing=() as_root=()
    installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        [[ $'\n'$installed$'\n' == *$'\ninstalled '$package$'\n'* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    # Scripts that run side by side take turns, since apt fails if it is at work already.
    (
        flock 9
        "${as_root[@]}" apt-get update -qq >&2
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install --yes -qq --no-install-recommends "${missing[@]}" >/dev/null
    ) 9<"${BASH_SOURCE[0]}"
}

# install_environment FOLDER REQUIREMENTS: a Python environment with those packages, made anew when they change.
install_environment() {
    install_missing python3-venv
    mkdir -p "$1"
    # shellcheck disable=SC2094 # The folder is opened only to lock it.
    (
        flock 9
        cmp --quiet "$2" "$1/installed" && exit
        /usr/bin/python3 -m venv --clear "$1"
        "$1/bin/pip" install --quiet --no-compile --requirement "$2"
        cp "$2" "$1/installed"
    ) 9<"$1"
}

# build_in FOLDER [CMAKE FLAGS]: quiet unless it fails.
build_in() {
    local folder=$1 source
    source=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
    shift
    echo "Building in $folder" >&2
    mkdir -p "$folder"
    # shellcheck disable=SC2094 # The folder is opened only to lock it.
    if ! {
        flock 9
        cmake -S "$source" -B "$folder" -DCMAKE_RULE_MESSAGES=OFF "$@" && cmake --build "$folder" --parallel "$(nproc)"
    } 9<"$folder" >"$folder/log" 2>&1; then
        cat "$folder/log" >&2
        return 1
    fi
    sed -n 's/^-- \(Going on without HiGHS\)/\1/p' "$folder/log" >&2
}
