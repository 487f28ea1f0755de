#!/usr/bin/env bash
# Gives the tests a Swift toolchain: the `swift` on the PATH, or else Debian 13's, in a chroot.
#
#   toolchain.sh install       makes the chroot if it is needed and missing (root and debootstrap)
#   toolchain.sh root          prints the chroot's folder, or nothing if `swift` is on the PATH
#   toolchain.sh swift ARGS    runs `swift ARGS` in the current folder, which is in the repository
#
# Each of them first waits for an install that is under way.
set -euo pipefail

repository=$(cd "$(dirname "$0")/../.." && pwd -P)
root=$(realpath -m "$repository/.server_cache/swift")

install_chroot() {
    mkdir -p "$(dirname "$root")"
    exec 9>"$root.lock"
    flock 9
    if [[ ! -d $root ]]; then
        rm -rf --one-file-system "$root.partial"
        unshare -m bash -euc '
            debootstrap --variant=minbase trixie "$1"
            chroot "$1" apt-get update -qq
            DEBIAN_FRONTEND=noninteractive chroot "$1" apt-get install -y -qq \
                -o Dpkg::Options::=--force-unsafe-io --no-install-recommends \
                swiftlang swiftlang-dev libc6-dev libstdc++-14-dev
            chroot "$1" apt-get clean
        ' - "$root.partial" >&2 9>&-
        mv "$root.partial" "$root"
    fi
    exec 9>&-
}

if command -v swift >/dev/null; then
    root=
else
    install_chroot
fi

case ${1-} in
install) ;;
root) echo "$root" ;;
swift)
    [[ -n $root ]] || exec "$@"
    exec unshare -m bash -euc '
        root=$1 repository=$2 folder=$3
        shift 3
        mkdir -p "$root$repository"
        mount --bind "$repository" "$root$repository"
        mount -t proc proc "$root/proc"
        mount --rbind /dev "$root/dev"
        exec chroot "$root" env -i -C "$folder" HOME=/root PATH=/usr/bin:/bin LANG=C.UTF-8 "$@"
    ' - "$root" "$repository" "$(pwd -P)" "$@"
    ;;
*)
    echo "Usage: $0 install | root | swift ARGS" >&2
    exit 2
    ;;
esac
