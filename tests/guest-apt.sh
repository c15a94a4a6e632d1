#!/bin/sh
# Runs a tool of apt's as if on an empty machine of another Debian release or
# architecture. Its lists are kept in the user's cache, and this machine's stay
# as they are. The packages come from the mirrors that this machine uses.
#
#   guest-apt.sh RELEASE ARCHITECTURE update
#   guest-apt.sh RELEASE ARCHITECTURE sources
#   guest-apt.sh RELEASE ARCHITECTURE fetch PACKAGE...   downloads them, and all that they need
#   guest-apt.sh RELEASE ARCHITECTURE apt-get|apt-cache ARGUMENT...
set -eu

release=$1
architecture=$2
shift 2
state=${RAIOFB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/raiofb}/apt/$release-$architecture
keyring=/usr/share/keyrings/debian-archive-keyring.gpg

# mirror LABEL prints the address of one of Debian's archives.
mirror() {
	# shellcheck disable=SC2016 # a field of apt
	apt-get indextargets --format '$(REPO_URI)' 'Identifier: Packages' 'Origin: Debian' "Label: $1" | head -n 1
}

sources() {
	[ -n "$(mirror Debian)" ] || "$(dirname "$0")/need.sh" --update >&2
	main=$(mirror Debian)
	security=$(mirror Debian-Security)
	if [ -z "$main" ] || [ -z "$security" ]; then
		echo "guest-apt.sh: this machine's apt needs Debian's main and security archives among its sources" >&2
		exit 1
	fi
	echo "deb [signed-by=$keyring] $main $release main"
	echo "deb [signed-by=$keyring] $security $release-security main"
	[ "$release" = bookworm ] || echo "deb [signed-by=$keyring] $main $release-backports main"
}

run() {
	tool=$1
	shift
	LC_ALL=C "$tool" -q -o APT::Architecture="$architecture" -o APT::Architectures::="$architecture" \
		-o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=/dev/null \
		-o Dir::Etc::Preferences=/dev/null -o Dir::Etc::PreferencesParts=/dev/null \
		-o Dir::State::Lists="$state/lists" -o Dir::State::Status=/dev/null -o Dir::Cache="$state/cache" \
		-o Acquire::Languages=none -o Acquire::IndexTargets::deb::DEP-11::DefaultEnabled=false \
		-o Acquire::Retries=3 -o APT::Sandbox::User="$(id -un)" "$@"
}

case $1 in
sources) sources ;;
update)
	"$(dirname "$0")/need.sh" debian-archive-keyring >&2
	mkdir -p "$state/lists/partial" "$state/cache/archives/partial"
	# apt would fail, and not wait, while another run has these lists.
	exec 9>"$state/lock"
	flock -w 900 9
	sources >"$state/sources.new"
	mv "$state/sources.new" "$state/sources.list"
	run apt-get --error-on=any update >&2
	;;
fetch)
	shift
	plan=$(run apt-get --simulate --no-install-recommends install "$@")
	# shellcheck disable=SC2046 # a list of words
	run apt-get -q download $(echo "$plan" | sed -nE 's/^Inst ([^ ]+) \(([^ ]+) .*/\1=\2/p')
	;;
*) run "$@" ;;
esac
