# shellcheck shell=bash
# How each released platform is linked and run from Debian on x86-64. Source it from the top of the repository.

source .ci/toolchain.sh

zig_dir=$cache/zig-1
wine_dir=$cache/wine-1
process_prng_source=$PWD/.ci/process_prng.c

# use_platform TARGET: installs the C toolchain that the allocator and the growing of the stack need, and sets
#   build       the cargo command that links for it
#   executable  the name of the binary
#   vscode      VS Code's name for the platform
#   runner      the command that runs its binaries here, or nothing if none can
#   c_licence   the licence of a C library that is linked in, if one is
# shellcheck disable=SC2034 # The caller reads them.
use_platform() {
  local target=$1
  build=(cargo build) executable=itype runner='' c_licence=''
  case $target in
    x86_64-unknown-linux-musl)
      debian musl-tools
      vscode=linux-x64 runner=env c_licence=/usr/share/doc/musl/copyright
      ;;
    x86_64-pc-windows-gnu)
      debian gcc-mingw-w64-x86-64-win32 wine wine64
      export WINEPREFIX=$wine_dir/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
      # Wine reads the names of files in the locale's encoding.
      export LC_ALL=C.UTF-8 CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
      # The snapshot tests would ask cargo for this, which they can't run under Wine.
      export INSTA_WORKSPACE_ROOT=$PWD
      cached "$wine_dir" install_wine_prefix
      executable=itype.exe vscode=win32-x64 runner=wine c_licence=/usr/share/doc/mingw-w64-common/copyright
      ;;
    aarch64-apple-darwin | x86_64-apple-darwin)
      cached "$zig_dir" install_zig
      export PATH=$zig_dir/bin:$PATH PYTHONPATH=$zig_dir
      build=(cargo zigbuild)
      if [[ $target == aarch64-* ]]; then vscode=darwin-arm64; else vscode=darwin-x64; fi
      ;;
    *)
      echo "'$target' is not released: choose from x86_64-unknown-linux-musl, x86_64-pc-windows-gnu," \
        "aarch64-apple-darwin, x86_64-apple-darwin and universal" >&2
      exit 2
      ;;
  esac
}

install_wine_prefix() {
  wineboot --init
  local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  [[ -e $library ]] || x86_64-w64-mingw32-gcc -shared -o "$library" "$process_prng_source"
}

# Zig brings a linker for macOS, and the headers and stubs of its C library.
install_zig() {
  python3 -m pip install --quiet --disable-pip-version-check --target . cargo-zigbuild==0.24.1 ziglang==0.15.2
}
