#!/bin/sh
# Prints the checkout's commit, and ", modified" if its files differ from that.
# For a source that is no clone, it prints nothing.
set -eu

checkout=$(cd "$(dirname "$0")/.." && pwd -P)
[ -e "$checkout/.git" ] && command -v git >/dev/null || exit 0

# Root may be reading a user's clone, and must not write its index.
in_checkout() { git -C "$checkout" -c safe.directory="$checkout" --no-optional-locks "$@"; }

commit=$(in_checkout rev-parse HEAD)
changes=$(in_checkout status --porcelain)
printf '%.12s%s\n' "$commit" "${changes:+, modified}"
