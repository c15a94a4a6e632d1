package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// maxProblems is how many problems of one file are listed.
const maxProblems = 20

type problem struct {
	line int
	text string
}

// report gathers what is wrong with one file.
type report struct {
	file     string
	problems []problem
}

func (r *report) add(line int, format string, args ...any) {
	if len(r.problems) < maxProblems {
		r.problems = append(r.problems, problem{line, fmt.Sprintf(format, args...)})
	}
}

func (r *report) err() error {
	slices.SortStableFunc(r.problems, func(a, b problem) int { return a.line - b.line })
	var errs []error
	for _, p := range slices.Compact(r.problems) {
		errs = append(errs, fmt.Errorf("%s:%d: %s", r.file, p.line, p.text))
	}
	return errors.Join(errs...)
}

// closest returns the name of which typed is clearly a misspelling, or "". It suggests no
// short name, no name with other digits, and neither of two names that are equally near.
func closest(typed string, names []string) string {
	const minLength = 3
	best := ""
	bestDistance := min(len(typed)/6+1, 2) + 1
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if min(len(typed), len(name)) < minLength || len(typed) > len(name)+bestDistance || digitsOf(typed) != digitsOf(name) {
			continue
		}
		switch d := editDistance(strings.ToLower(typed), strings.ToLower(name)); {
		case d < bestDistance:
			best, bestDistance = name, d
		case d == bestDistance:
			best = ""
		}
	}
	return best
}

func digitsOf(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return r
		}
		return -1
	}, text)
}

// editDistance counts the insertions, deletions, changes and swaps from a to b.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
