#!/bin/sh
# Makes raiofb.8 and raiofb.conf.5 in FOLDER from the pages in docs/.
#
#   man/build.sh VERSION FOLDER
set -eu

version=$1
folder=$2
here=$(dirname "$0")
date=$(date -u -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}" +%F)

# page NAME SECTION makes man/NAME.md a man page. A line @FILE@ stands for docs/FILE.
page() {
	{
		echo "% \"$1\" $2 \"$date\" \"raiofb $version\""
		while IFS= read -r line; do
			case $line in
			@*@) awk -f "$here/body.awk" "$here/../docs/$(echo "$line" | tr -d @)" ;;
			*) printf '%s\n' "$line" ;;
			esac
		done <"$here/$1.md"
	} >"$folder/$1.source"
	go-md2man -in "$folder/$1.source" -out "$folder/$1.$2"
	rm "$folder/$1.source"
}

mkdir -p "$folder"
page raiofb 8
page raiofb.conf 5
