# shellcheck shell=bash
# Installs packages and builds, for the scripts that source it. Nothing here reads standard input or
# writes to standard output. SALTUS_BUILD names another build folder than build/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." > /dev/null && pwd -P)
build=$(realpath -m -- "${SALTUS_BUILD:-$root/build}")
package_list=$root/scripts/support/packages.txt

say() { printf 'saltus: %s\n' "$*" >&2; }

# locked COMMAND...: runs it while no other script works in the build folder.
locked() {
  mkdir -p "$build" || return
  (flock 9 && "$@") 9> "$build/.lock" < /dev/null >&2
}

# packages_of GROUP...: their packages, less those whose command is at hand.
packages_of() {
  local group package tool
  while read -r group package tool; do
    [[ " $* " == *" $group "* ]] || continue
    [[ $tool ]] && command -v "$tool" > /dev/null || echo "$package"
  done < "$package_list"
}

missing_packages() {
  local package
  for package in $(packages_of "$@"); do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2> /dev/null) == installed* ]] || echo "$package"
  done
}

# install_packages GROUP...: elsewhere than on Debian it does nothing, and `configure` lists them.
install_packages() {
  command -v apt-get > /dev/null || return 0
  local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  say "installing ${missing[*]}"
  if command -v "${apt[0]}" > /dev/null; then
    "${apt[@]}" update || say "could not update the package lists; trying with the old ones"
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" > "$build/install.log" && return 0
  fi
  say "could not install them; as root, run: apt-get install ${missing[*]}"
  return 1
}

# need GROUP...: installs what is missing. A stamp spares the check until packages change.
# All but plots work without the group "plot", so failing to install it is not fatal.
need() {
  local stamp="$build/.packages $*" group required=()
  [[ $stamp -nt $package_list && $stamp -nt /var/lib/dpkg/status ]] && return 0
  for group; do [[ $group == plot ]] || required+=("$group"); done
  locked install_packages "$@" || [[ -z $(missing_packages "${required[@]}") ]] || return 1
  : > "$stamp"
}

# configure [CMAKE_OPTION...]: also starts afresh if the checkout has moved.
# shellcheck disable=SC2120 # .ci/run passes options
configure() {
  local generator=()
  if ! grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$build/CMakeCache.txt"; then
    rm -rf "$build/CMakeCache.txt" "$build/CMakeFiles" "$build/build.ninja" "$build/Makefile"
    command -v ninja > /dev/null && generator=(-G Ninja)
  elif (($# == 0)) && [[ -f $build/build.ninja || -f $build/Makefile ]]; then
    return 0
  fi
  say "building in $build; the first build takes a minute or two"
  cmake -S "$root" -B "$build" "${generator[@]}" "$@" > "$build/configure.log" && return 0
  say "could not configure. It needs these packages, or your system's equivalents: $(packages_of build | xargs)"
  return 1
}

# Shows the compiler's output only if it fails, and on a terminal a count while it runs.
compile() {
  local line counted=
  configure || return
  cmake --build "$build" --parallel "$(env -u OMP_NUM_THREADS nproc)" --target "$@" 2>&1 |
    tee "$build/build.log" | {
    while IFS= read -r line; do
      [[ -t 2 && $line =~ ^\[([1-9][0-9]*/[0-9]+)\] ]] || continue
      printf '\r\033[Ksaltus: building %s' "${BASH_REMATCH[1]}"
      counted=yes
    done
    [[ -z $counted ]] || printf '\r\033[K'
  }
  ((PIPESTATUS[0] == 0)) && return 0
  grep -v '^\[[0-9]*/[0-9]*\]' "$build/build.log"
  say "the build failed"
  return 1
}

# build_targets TARGET...
build_targets() { locked compile "$@"; }

# build_mpi: installs PETSc and Open MPI, and builds saltus-mpi.
build_mpi() {
  need build plot mpi || return
  grep -qsx 'SALTUS_MPI:BOOL=ON' "$build/CMakeCache.txt" || locked configure -DSALTUS_MPI=ON || return
  build_targets saltus-mpi
}
