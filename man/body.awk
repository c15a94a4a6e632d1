# Makes a page of docs/ fit for go-md2man. The title and pictures go, links
# become their text, and each row of a table, which would be too wide for a
# terminal, becomes an entry of a list.

/^```/ { code = !code }
code || /^```/ { print; next }
NR == 1 || /^!\[/ || /^<!--/ { next }

{
	while (match($0, /\[([^][]|\[[^][]*\])*\]\([^)]*\)/)) {
		text = substr($0, RSTART + 1, RLENGTH - 1)
		sub(/\]\(.*/, "", text)
		$0 = substr($0, 1, RSTART - 1) text substr($0, RSTART + RLENGTH)
	}
}

!/^\|/ { row = 0; print; next }

{
	gsub(/\\\|/, "\001")
	columns = split($0, cell, / *\| */) - 1
	if (++row == 1)
		for (i = 2; i <= columns; i++) heading[i] = cell[i]
	if (row <= 2)
		next
	# The last column needs no heading if it is the explanation, which comes first.
	plain = columns == 3 || heading[columns] ~ /^(Meaning|Does|)$/
	entry = plain ? sentence(cell[columns]) : ""
	for (i = 3; i <= columns - plain; i++)
		if (cell[i] != "")
			entry = entry (heading[i] == "" ? "" : heading[i] ": ") sentence(cell[i])
	sub(/Default: needed/, "Needed", entry)
	entry = cell[2] "\n: " entry "\n"
	gsub(/\001/, "|", entry)
	print entry
}

function sentence(s) { return s == "" ? "" : s (s ~ /[.?]$/ ? " " : ". ") }
