#!/usr/bin/env bash
# Sets up the newest release of each outside engine: conda-forge's build, which needs micromamba on
# the PATH, and for Bun its makers' npm package.
#
#   scripts/newest.sh FOLDER [ENGINE...]
#
# Prints what `--engine` takes for each, one a line. An engine that cannot be set up is named on
# standard error, the others go on, and the exit status is 1. One that is in FOLDER already is kept.
set -uo pipefail

ENGINES=(node bun go java python perl ruby pcre2 oniguruma re2)

# Leaves the engine's program in HOME/bin, or its library in HOME/lib.
set_up() {
    local engine=$1 home=$2 package
    case $engine in
    bun)
        npm install --silent --no-audit --no-fund --global --prefix "$home" bun@latest
        return
        ;;
    node) package=nodejs ;;
    go) package=go-nocgo ;;
    java) package=openjdk ;;
    *) package=$engine ;;
    esac
    micromamba create --yes --quiet --prefix "$home" --override-channels -c conda-forge "$package"
}

if [ $# -eq 0 ] || [[ $1 == -* ]]; then
    echo "usage: $0 FOLDER [ENGINE...], where the engines are ${ENGINES[*]}" >&2
    exit 2
fi
mkdir -p "$1" && folder=$(cd "$1" && pwd) || exit 2
shift
[ $# -gt 0 ] || set -- "${ENGINES[@]}"
status=0
for engine; do
    if [[ " ${ENGINES[*]} " != *" $engine "* ]]; then
        echo "there is no engine '$engine' here: the engines are ${ENGINES[*]}" >&2
        exit 2
    fi
    home=$folder/$engine
    if [ ! -e "$home/ready" ]; then
        rm -rf "$home"
        set_up "$engine" "$home" >&2 && touch "$home/ready"
    fi
    if [ -e "$home/ready" ]; then
        # Without this file, rederive takes ENGINE@PATH for a build of the user's own.
        touch "$home/.rederive-stock"
        echo "$engine@$home"
        [ "$engine" != pcre2 ] || echo "pcre2-jit@$home"
    else
        echo "could not set up $engine" >&2
        status=1
    fi
done
exit $status
