# shellcheck shell=bash
# shellcheck disable=SC2034 # The scripts that source this file use its variables.
# Paths, pinned tool versions and messages that every script shares.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

target=${CARGO_TARGET_DIR:-$root/target}
[[ $target == /* ]] || target=$PWD/$target
export CARGO_TARGET_DIR=$target
# The two builds share a profile's name, so in one folder each would undo the other.
release_target=$target/shipped
release_binary=$release_target/release/keywright
quick_binary=$target/release/keywright

trunk_version=0.21.14
# Must equal the wasm-bindgen crate's version in Cargo.toml and in scripts/split-wasm/Cargo.toml.
wasm_bindgen_version=0.2.129
binaryen_version=132.0.0
esbuild_version=0.28.2
traefik_version=3.7.1
# Installed only where the machine's own is too old.
node_version=22.20.0
# The npm package is tested on both.
tested_node_versions=(20.18.3 22.20.0)

# Tools live outside the checkout, keyed by version, so that every clone shares them.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/keywright
trunk_home=$cache/trunk-$trunk_version
wasm_bindgen_home=$cache/wasm-bindgen-$wasm_bindgen_version
optimisers_home=$cache/binaryen-$binaryen_version-esbuild-$esbuild_version
node_home=$cache/node-$node_version
python_tools_home=$cache/python-tools
traefik_home=$cache/traefik-$traefik_version
consumer_tools_home=$cache/consumer-tools
PATH=$node_home/node_modules/.bin:$optimisers_home/node_modules/.bin:$traefik_home/bin:$PATH:/usr/sbin
export PATH=$trunk_home/bin:$wasm_bindgen_home/bin:$python_tools_home/bin:$PATH

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

has() { command -v "$1" >/dev/null 2>&1; }

# Runs a command. It drops cargo's line for each crate, and shows a count on a terminal.
# Warnings and errors pass through.
with_progress() {
  "$@" 2>&1 | {
    local line crates=0
    while IFS= read -r line; do
      if [[ $line =~ ^\ +Compiling\  ]]; then
        crates=$((crates + 1))
        [[ ! -t 2 ]] || printf '    %d crates so far\r' "$crates"
      elif ! [[ $line =~ ^\ +(Updating|Download(ing|ed)|Install(ing|ed)|Finished|Blocking)\ |is\ yanked ]]; then
        printf '%s\n' "$line"
      fi
    done >&2
    [[ ! -t 2 ]] || printf '\033[K' >&2
  }
}

# Starts a command in the background, silently, and stops it and its children if the script ends first.
# It only saves time: the script must `wait`, and then run the command again to report any error.
start_early() {
  set -m
  "$@" </dev/null &>/dev/null &
  set +m
  trap stop_jobs EXIT
}

# Stops each background job, and the rest of its process group.
stop_jobs() {
  local job
  for job in $(jobs -p); do kill -- "-$job" 2>/dev/null || true; done
}

# Prints a checksum of the named files and of every file in the named folders.
fingerprint() {
  find "$@" -type f -exec cksum {} + | LC_ALL=C sort | cksum
}
