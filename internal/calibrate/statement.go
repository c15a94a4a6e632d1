package calibrate

import (
	"regexp"
	"strings"
)

// A statement is a line of a text that holds matrices, with the lines that continue it.
type statement struct {
	line    int
	text    string // without its indent and its comment
	indent  string
	comment string
}

// pasteFixer undoes the curly quotes, dashes, special spaces and line ends that come from web
// pages, word processors and old editors.
var pasteFixer = strings.NewReplacer(
	"\r\n", "\n", "\r", "\n", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\ufeff", "", "\u200b", "", "\x1a", "", "\x00", " ",
	"“", `"`, "”", `"`, "„", `"`, "″", `"`, "‘", "'", "’", "'", "−", "-", "–", "-", "‑", "-",
)

var (
	rootPrompt   = lazyRegexp(`^(?:\w+@[\w.-]+:\S*|\[\w+@[^\]]*\])# `)
	quoteOrHash  = lazyRegexp(`"(?:[^"\\]|\\.)*"|'[^']*'|#`)
	otherComment = lazyRegexp(`^(?://|;[^;]|/\*|<!--)`)
	onlyNumbers  = lazyRegexp(`^[-+.,;"'\[\]()\s]*\d[-+.,;"'\[\]()\s\deE]*$`)
	endOfValue   = lazyRegexp(`^[-+.,\s\deE]*\d\s*"`)
	closedValue  = lazyRegexp(`\d\s*["']$`)
)

func splitStatements(text string) []statement {
	var list []statement
	var open *statement // the one whose last line ended in a backslash
	for i, line := range strings.Split(pasteFixer.Replace(text), "\n") {
		s := splitLine(i+1, line)
		if s.text == "" && s.comment != "" {
			list = append(list, s) // udev lets a comment stand inside a continued rule
			continue
		}
		if open != nil {
			s = open.continuedBy(s)
			open = nil
		}
		if strings.HasSuffix(s.text, `\`) {
			s.text = strings.TrimSuffix(s.text, `\`)
			open = &s
			continue
		}
		list = append(list, s)
	}
	if open != nil {
		list = append(list, *open)
	}
	return joinRows(list)
}

func splitLine(number int, line string) statement {
	text := strings.TrimLeft(line, " \t")
	s := statement{line: number, indent: strings.TrimSuffix(line, text)}
	text = rootPrompt().ReplaceAllString(text, "")
	end := commentStart(text)
	s.text = strings.TrimSpace(text[:end])
	s.comment = text[end:]
	return s
}

func commentStart(text string) int {
	if otherComment().MatchString(text) {
		return 0
	}
	for _, span := range quoteOrHash().FindAllStringIndex(text, -1) {
		if text[span[0]] == '#' {
			return span[0]
		}
	}
	return len(text)
}

func (s statement) continuedBy(next statement) statement {
	if strings.Contains(s.text, "xinput") {
		s.text += next.indent // a shell keeps it, and udev does not
	}
	s.text += next.text
	s.comment = next.comment
	return s
}

// joinRows adds lines of numbers to the statement before them, if that names a
// matrix and has not closed its value.
func joinRows(list []statement) []statement {
	var joined []statement
	open := -1
	for _, s := range list {
		endsValue := endOfValue().MatchString(s.text)
		if open >= 0 && (endsValue || onlyNumbers().MatchString(s.text)) {
			joined[open].text += " " + s.text
		} else {
			joined = append(joined, s)
			if matrixName().MatchString(s.text) || calibratorResult().MatchString(s.text) {
				open = len(joined) - 1
			} else if s.text != "" {
				open = -1
			}
		}
		if endsValue || closedValue().MatchString(s.text) {
			open = -1
		}
	}
	return joined
}

// takeMatches calls take with the groups of each match of pattern, and removes
// from the text those for which it returns true.
func (s *statement) takeMatches(pattern *regexp.Regexp, take func(groups []string) bool) {
	s.text = pattern.ReplaceAllStringFunc(s.text, func(match string) string {
		groups := pattern.FindStringSubmatch(match)
		if groups != nil && take(groups) {
			return " "
		}
		return match
	})
}
