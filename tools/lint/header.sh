#!/usr/bin/env bash
# Compiles one public header alone, as C99 and as C++, and twice over to try its guard.
set -euo pipefail

flags=(-fsyntax-only -Wall -Wextra -Wpedantic -Wundef -Werror -Iinclude -include "$1" -include "$1")
gcc -std=c99 "${flags[@]}" -x c - <<<'typedef int not_empty;'
g++ -std=c++11 "${flags[@]}" -x c++ /dev/null
