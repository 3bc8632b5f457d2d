#!/bin/sh
# Runs `ringgroom` with the kernels that were compiled into the image. They are first copied to
# a writable folder, which also keeps any that other processor settings call for.
set -eu

if ! cp -R --no-preserve=mode "${0%/*}/../kernels/." "$NUMBA_CACHE_DIR"; then
    echo "cannot write to $NUMBA_CACHE_DIR; mount a writable /tmp, or set NUMBA_CACHE_DIR" >&2
    exit 2
fi
exec ringgroom "$@"
