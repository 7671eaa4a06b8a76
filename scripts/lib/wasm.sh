# shellcheck shell=bash
# shellcheck disable=SC2154 # Paths come from common.sh.
# Finds a Rust that can build for wasm32: the default one, or Debian's with a sysroot built here.

wasm_triple=wasm32-unknown-unknown
debian_rust=$cache/debian-rust/bin
wasm_split_home=$cache/split-wasm-$(cat "$root"/scripts/split-wasm/{Cargo.*,src/*} | cksum | cut -d' ' -f1)
PATH=$wasm_split_home/bin:$PATH

default_rust_has_wasm() {
  has rustc && [[ -d $(rustc --print sysroot)/lib/rustlib/$wasm_triple/lib ]]
}

debian_sysroot() {
  printf '%s/sysroot-%s' "$cache" "$("$debian_rust/rustc" -vV | sed -n 's/^release: //p')"
}

debian_rust_has_wasm() {
  [[ -x $debian_rust/rustc && -d $(debian_sysroot) ]] && has wasm-ld-22
}

wasm_tools_ready() {
  { default_rust_has_wasm || debian_rust_has_wasm; } &&
    [[ -x $wasm_split_home/bin/split-wasm && -x $optimisers_home/node_modules/.bin/esbuild ]] &&
    has node
}

# Runs a command with the wasm toolchain. It gets a target folder of its own, because two
# compilers that share one rebuild each other's work.
with_wasm() (
  export CARGO_TARGET_DIR=$target/wasm
  # wasm-bindgen would drop the debug info anyway.
  export CARGO_PROFILE_DEV_DEBUG=0
  # Panic locations would otherwise carry the builder's home folder into the wasm.
  local cargo_home=${CARGO_HOME:-$HOME/.cargo} flags=
  [[ $cargo_home == *' '* ]] || flags="--remap-path-prefix $cargo_home=cargo"
  if ! default_rust_has_wasm; then
    export PATH=$debian_rust:$PATH
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
    flags+=" --sysroot $(debian_sysroot)"
  fi
  # Cargo would take either of these in place of the target's flags.
  unset RUSTFLAGS CARGO_ENCODED_RUSTFLAGS
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=$flags
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER=wasm-bindgen-test-runner
  "$@"
)
