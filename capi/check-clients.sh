#!/usr/bin/env bash
# Checks the C library against the real ones: symbols, headers, the C tests under valgrind, and
# GLib, grep, git, pcregrep and PHP with Pawl preloaded. Installs what is missing (Debian 12).
#
# usage: capi/check-clients.sh [BUILD_DIR]    By default it builds and checks target/release.
set -uo pipefail

build=${1:+$(realpath "$1")}
cd "$(dirname "$0")" || exit
glib_test=/usr/libexec/installed-tests/glib/regex
# It expects a look-behind of variable length to be refused, which PCRE2 stopped doing in 10.43.
outdated_glib_test=/regex/lookbehind
passed=0 failed=0
ulimit -c 0

install_clients() {
  local packages=(gcc binutils git libglib2.0-tests libpcre2-dev libpcre3-dev pcregrep php-cli
    pkg-config python3 valgrind) installed as_root=()
  installed=$(dpkg-query -W -f '${Status}\n' "${packages[@]}" 2>/dev/null | grep -c 'ok installed')
  ((installed == ${#packages[@]})) && return
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq -y --no-install-recommends "${packages[@]}" >/dev/null
}

# check NAME COMMAND...: shows the command's output only if it fails.
check() {
  local name=$1 output
  shift
  if output=$("$@" 2>&1); then
    passed=$((passed + 1))
    echo "ok      $name"
  else
    failed=$((failed + 1))
    echo "FAILED  $name"
    head -n 60 <<<"$output"
  fi
}

on_pawl() { timeout 120 env LD_PRELOAD="$pawl" "$@"; }

exports() { nm -D --defined-only "$@" | awk 'NF == 3 { print $3 }' | sort -u; }

# Every symbol of the real libraries, and none that would capture something else, such as regcomp.
exports_the_same_symbols() {
  local real=()
  for name in pcre2-8 pcre2-posix pcre; do real+=("$(cc -print-file-name="lib$name.so")"); done
  { exports "${real[@]}" && nm "$pcre2" | awk '$2 == "T" && $3 ~ /^pcre2_/ { print $3 }'; } |
    sort -u | diff - <(exports "$pawl")
}

# agrees_on_constants HEADER: each number that the system's header defines is the same in ours.
agrees_on_constants() {
  # These name the release, or belong to other widths or to errors that no longer exist.
  local other='_MINOR|^PCRE_.*UTF(16|32)|CONDITION_ATOMIC|MISSING_OCTAL_OR_HEX'
  printf '#define PCRE2_CODE_UNIT_WIDTH 8\n#include <%s>\n' "$1" >"$work/constants.c"
  cc -dM -E "$work/constants.c" | awk -v other="$other" '
    $2 ~ /^(PCRE2?|REG)_/ && $2 !~ other && $3 ~ /^[(0-9]/ && $2 !~ /_DATE/ {
      value = $0; sub(/^#define [^ ]+/, "", value)
      print "_Static_assert(" $2 " == " value ", \"" $2 "\");"
    }' >"$work/claims"
  cat "$work/claims" >>"$work/constants.c"
  [[ -s $work/claims ]] && cc -fsyntax-only -Iinclude "$work/constants.c"
}

# compile TEST FLAGS...
compile() { cc -g -Wall -Wextra -Werror -pthread "tests/c/$1.c" -o "$work/test" "${@:2}"; }

passes_on_the_real_library() { compile "$1" -Iinclude "$2" && "$work/test"; }

passes_on_pawl_under_valgrind() {
  compile "$1" -DPAWL -Iinclude -L"$build" -lpawl_pcre -Wl,-rpath,"$build" &&
    valgrind -q --error-exitcode=1 --leak-check=full --show-leak-kinds=definite,indirect \
      --errors-for-leak-kinds=definite,indirect "$work/test"
}

serves() {
  compile server -Iinclude -L"$build" -lpawl_pcre -Wl,-rpath,"$build" && "$work/test" "$1"
}

links_statically_through_pkg_config() {
  local flags
  read -ra flags < <(pkg-config --define-variable=libdir="$build" --static --cflags --libs \
    "$PWD/pawl-pcre.pc")
  compile classic -DPAWL "${flags[@]/-lpawl_pcre/-l:libpawl_pcre.a}" && "$work/test"
}

# is_served_by_pawl COMMAND...: the dynamic linker binds the program's searches to Pawl, and
# nothing of the program's to a real library.
is_served_by_pawl() {
  on_pawl env LD_BIND_NOW=1 LD_DEBUG=bindings "$@" 2>&1 >/dev/null |
    grep 'symbol .pcre' | grep -v 'binding file [^ ]*/libpcre' >"$work/bindings"
  grep -Eq "to $pawl .*symbol .(pcre2_match_8|pcre_exec)" "$work/bindings" &&
    ! grep 'to [^ ]*/libpcre' "$work/bindings"
}

passes_the_other_glib_tests() {
  on_pawl "$glib_test" -s $outdated_glib_test >"$work/glib" 2>&1
  local status=$? ok
  ok=$(grep -v '# SKIP' "$work/glib" | grep -c '^ok ')
  grep -v '^ok \|^# ' "$work/glib"
  ((status == 0 && ok == 842))
}

# Python writes no cache into the source tree.
answers_generated_calls_alike() { python3 -B tests/compare/main.py "$pawl" "$work/pcre2.so"; }

stops_where_pcre2_does() {
  local real ours
  real=$(LD_PRELOAD=$work/pcre2.so "$glib_test" -p $outdated_glib_test | grep '^Bail out')
  ours=$(on_pawl "$glib_test" -p $outdated_glib_test | grep '^Bail out')
  [[ -n $real && $ours == "$real" ]]
}

# prints_the_same COMMAND...: the same output and status with and without Pawl, and no failure.
prints_the_same() {
  "$@" >"$work/real" 2>&1
  local real=$?
  on_pawl "$@" >"$work/pawl" 2>&1
  if (($? != real || real > 1)) || ! cmp -s "$work/real" "$work/pawl"; then
    echo "differs, or fails: $*"
    diff -a "$work/real" "$work/pawl" | head -n 8
    return 1
  fi
}

# greps_the_same COMMAND...: for every pattern, in several modes.
greps_the_same() {
  local status=0 pattern mode
  while IFS= read -r pattern; do
    for mode in C:-n C:-ow C.UTF-8:-no C.UTF-8:-ic; do
      prints_the_same env LC_ALL="${mode%:*}" "$@" "${mode#*:}" -e "$pattern" "${texts[@]}" ||
        status=1
    done
  done <"$patterns"
  return $status
}

# answers_where_pcre_gives_up COMMAND...: "no match" from Pawl, and an error from the real library.
answers_where_pcre_gives_up() {
  local hostile=(-e '^(?:\w+\s?)*$' hostile.txt)
  (cd "$work" && [[ -n $("$@" "${hostile[@]}" 2>&1) ]] &&
    [[ $(on_pawl "$@" "${hostile[@]}" 2>&1; echo $?) == 1 ]])
}

php_answers_at_once() {
  local code='var_export(preg_match("/^(?:\w+\s?)*$/", str_repeat("ab ", 9999) . "!"));'
  [[ $(php -r "$code") == false && $(on_pawl php -r "$code") == 0 ]] &&
    [[ $(on_pawl php -d pcre.jit=0 -r "$code") == 0 ]]
}

install_clients || exit
if [[ -z $build ]]; then
  cargo build --quiet --release --workspace || exit
  build=$(realpath "${CARGO_TARGET_DIR:-../target}/release")
fi
pawl=$build/libpawl_pcre.so
# PCRE2 10.46, as pcre2-sys builds it for the workspace's tests. The system's is older.
pcre2=$(find "$build/build" -path '*/pcre2-sys-*/libpcre2.a' -print -quit)
[[ -f $pawl && -f $pcre2 ]] || { echo "$build lacks a build of the whole workspace" && exit 1; }
work=$(mktemp -d) || exit
trap 'rm -rf "$work"' EXIT
cc -shared -o "$work/pcre2.so" -Wl,--whole-archive "$pcre2" -Wl,--no-whole-archive || exit
patterns=tests/clients/patterns.txt
texts=(tests/clients/sample.txt tests/c/classic.c include/pcre2.h)
{ printf 'ab %.0s' {1..60} && echo '!'; } >"$work/hostile.txt"

check "the exported symbols" exports_the_same_symbols
for header in pcre2.h pcre2posix.h pcre.h; do
  check "the constants of $header" agrees_on_constants $header
done
for test in pcre2_{compile,match,substitute}:"$pcre2" posix:-lpcre2-posix classic:-lpcre; do
  check "${test%%:*}.c on the real library" passes_on_the_real_library "${test%%:*}" "${test#*:}"
  check "${test%%:*}.c on Pawl, under valgrind" passes_on_pawl_under_valgrind "${test%%:*}"
done
check "generated calls get the same answers" answers_generated_calls_alike
check "memory stays flat when pools are dropped" serves pools
check "1,000 forks beside busy threads" serves forks
check "static linking through pkg-config" links_statically_through_pkg_config

check "GLib is served by Pawl" is_served_by_pawl "$glib_test" -l
check "842 of GLib's 843 regex tests" passes_the_other_glib_tests
check "$outdated_glib_test fails on the same assertion as with PCRE2 10.46" stops_where_pcre2_does

for client in "grep -aP" "git --no-pager grep --no-index -aP" "pcregrep -a"; do
  read -ra command <<<"$client"
  check "$client is served by Pawl" is_served_by_pawl "${command[@]}" -e '\d' "${texts[0]}"
  check "$client prints the same" greps_the_same "${command[@]}"
  check "$client answers where PCRE gives up" answers_where_pcre_gives_up "${command[@]}"
done
check "pcregrep -u prints the same" greps_the_same pcregrep -u
# -M lets matches start only in the first line. PCRE 8.39 has two faults there: its JIT misses some
# plain matches, and its interpreter lets (*SKIP) carry the start into later lines.
grep -vF '(*SKIP)' "$patterns" >"$work/patterns.txt"
patterns=$work/patterns.txt check "pcregrep -M prints the same" greps_the_same pcregrep --no-jit -M

check "PHP is served by Pawl" is_served_by_pawl php -r ''
for jit in 1 0; do
  check "PHP prints the same with pcre.jit=$jit" prints_the_same php -d pcre.jit=$jit \
    tests/clients/preg.php "$patterns" "${texts[0]}"
done
check "PHP answers where PCRE2 gives up" php_answers_at_once

echo "$passed passed, $failed failed"
((failed == 0))
