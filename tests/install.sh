#!/usr/bin/env bash
# Checks, from a folder outside the checkout, an installation that has been moved and the contents
# of the Debian package. Nothing is installed on the system.
set -euo pipefail
# shellcheck source=scripts/support/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/support/setup.sh"

need build plot test package
build_targets all
scratch=$(realpath "$(mktemp -d)")
trap 'rm -rf "$scratch"' EXIT
trap 'say "the check at $0:$LINENO failed"' ERR
set -o errtrace

check_prefix() {
  local prefix=$1 saltus=$1/bin/saltus
  cd "$(mktemp -d -p "$scratch")"
  [[ $("$saltus" -e 'print(require("saltus.core").data_directory())') == "$prefix/share/saltus" ]]
  [[ -s $prefix/share/man/man1/saltus.1 ]]

  "$saltus" "$prefix/share/saltus/examples/nipg.lua" > study.txt
  grep -q L2_rate study.txt
  "$saltus" reproduce guzman_riviere --out results > verdicts.txt
  grep -q agrees verdicts.txt
  [[ -s results/report.html ]]
  "$saltus" --precision quad -e 'assert(require("saltus.core").epsilon() < 1e-30)'

  LUA_CPATH="$prefix/lib/lua/5.4/?.so" lua5.4 \
    -e 'setmetatable(_G, { __index = require "saltus" })' "$prefix/share/saltus/examples/nipg.lua" > stock.txt
  cmp study.txt stock.txt
  echo "ok: ${prefix#"$scratch"/}"
}

cmake --install "$build" --prefix "$scratch/first" > /dev/null
mv "$scratch/first" "$scratch/moved installation"
check_prefix "$scratch/moved installation"

cpack --config "$build/CPackConfig.cmake" -B "$scratch" > /dev/null
[[ $(dpkg-deb --field "$scratch"/saltus_*.deb Depends) == *liblua5.4* ]]
dpkg-deb --extract "$scratch"/saltus_*.deb "$scratch/package"
check_prefix "$scratch/package/usr"
