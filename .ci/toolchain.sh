# shellcheck shell=bash
# Prepares cargo to build for another platform. Source it from the top of the repository.

source tests/editors/tools.sh

debian_rust_dir=$cache/debian-rust-1

# use_target TARGET: after this, `cargo build --target TARGET` finds a standard library. It may export a different
# compiler, so call it in a subshell if a build for the host follows.
use_target() {
  local target=$1
  [[ -d $(rustc --print target-libdir --target "$target") ]] && return
  # Debian's compiler is in the cache only if rustup has failed before, and that can take minutes.
  if [[ ! -e $debian_rust_dir/.complete ]] && command -v rustup >/dev/null; then
    RUSTUP_MAX_RETRIES=0 RUSTUP_DOWNLOAD_TIMEOUT=30 rustup target add "$target" && return
    echo "rustup could not add $target, so Debian's compiler will build its standard library" >&2
  fi
  use_debian_rust "$target"
}

# use_debian_rust TARGET: has cargo build the standard library from Debian's source, which only Debian's compiler matches.
use_debian_rust() {
  local target=$1
  if ! command -v apt-get >/dev/null; then
    echo "there is no standard library for $target: install it with 'rustup target add $target'" >&2
    return 1
  fi
  cached "$debian_rust_dir" install_debian_rust
  if [[ $target == wasm32-unknown-unknown ]]; then
    # Debian's compiler comes without a linker, so it borrows that of the usual one.
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$(rustc --print target-libdir)/../bin/rust-lld
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER CARGO_UNSTABLE_BUILD_STD=std,panic_abort
  else
    export CARGO_UNSTABLE_BUILD_STD=std
  fi
  # RUSTC_BOOTSTRAP lets a stable cargo take the unstable option.
  export RUSTC=$debian_rust_dir/rustc RUSTC_BOOTSTRAP=1
}

# dependency PACKAGE PREFIX: the package that PACKAGE depends on whose name is PREFIX and a version.
dependency() {
  apt-cache depends "$1" | grep -oE "$2[0-9.]+$" | sort -u
}

# The packages are unpacked and not installed, since they conflict with other Rust toolchains.
install_debian_rust() {
  local runtime llvm package object windows=x86_64-pc-windows-gnu
  apt-cache show rustc-web &>/dev/null || apt_get update
  runtime=$(dependency libstd-rust-web-dev libstd-rust-web-)
  llvm=$(dependency "$runtime" libllvm)
  debian "$llvm"
  apt-get -qq -o APT::Sandbox::User="$(id -un)" download rustc-web rust-web-src libstd-rust-web-dev "$runtime"
  for package in *.deb; do
    dpkg -x "$package" . && rm "$package"
  done

  cat >rustc <<WRAPPER
#!/bin/sh
LD_LIBRARY_PATH="$PWD/usr/lib/$(gcc -print-multiarch):$PWD/usr/lib:\$LD_LIBRARY_PATH" exec "$PWD/usr/bin/rustc" "\$@"
WRAPPER
  chmod +x rustc

  # A Windows program starts and ends with two objects that cargo doesn't build.
  mkdir -p "usr/lib/rustlib/$windows/lib"
  for object in rsbegin rsend; do
    RUSTC_BOOTSTRAP=1 ./rustc --target "$windows" --emit obj -o "usr/lib/rustlib/$windows/lib/$object.o" \
      "usr/lib/rustlib/src/rust/library/rtstartup/$object.rs"
  done
}
