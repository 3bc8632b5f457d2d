#!/bin/sh
# Runs `ringgroom` with the kernels that were compiled into the image. Numba ignores a cache in a
# folder that it cannot write to, even to read it, so they are first copied to one that it can.
set -eu

if ! cp -R --no-preserve=mode "${0%/*}/../kernels/." "$NUMBA_CACHE_DIR"; then
    echo "cannot write to $NUMBA_CACHE_DIR; mount a writable /tmp, or set NUMBA_CACHE_DIR" >&2
    exit 2
fi
exec ringgroom "$@"
