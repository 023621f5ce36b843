#!/bin/sh
# Builds the example with a C compiler and wabt 1.0.32, Debian 12's. Usage: build.sh FOLDER
set -e
here=$(dirname "$0")
out=${1:?usage: build.sh FOLDER}
mkdir -p "$out"

# This wasm2c has no vector instructions. The MIPS core reaches none through its ABI, so each becomes a trap.
wasm2wat "$here/../../dist/wasm/mips.wasm" |
  sed -E '/^ *\(data/!{s/^( *)(v128|[if][0-9]+x[0-9]+)\.[^)]*/\1unreachable/; s/v128/i64/g;}' >"$out/mips.wat"
wat2wasm "$out/mips.wat" -o "$out/mips.wasm"
wasm2c --module-name mips "$out/mips.wasm" -o "$out/mips.c"
${CC:-cc} ${CFLAGS:--O2} -I "$out" "$here/host.c" "$out/mips.c" -lwasm-rt-impl -lm -o "$out/host"
