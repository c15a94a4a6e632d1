package config

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2"
)

// pasteFixer undoes the curly quotes, special spaces and line ends that come from web pages,
// word processors and old editors.
var pasteFixer = strings.NewReplacer(
	"\r\n", "\n", "\r", "\n", "\u00a0", " ", "\u202f", " ", "\ufeff", "", "\u200b", "", "\x1a", "",
	"“", `"`, "”", `"`, "„", `"`, "‘", "'", "’", "'",
)

// bareValue splits a setting whose value has no quotes or brackets.
var bareValue = regexp.MustCompile(`(?m)^([ \t]*[\w.-]+[ \t]*=[ \t]*)([^\s"'#=\[\]{}][^\n"'#=\[\]{}]*?)([ \t]*(?:#.*)?)$`)

func checkTOML(data []byte) error {
	var whole map[string]any
	return toml.Unmarshal(data, &whole)
}

// fixSyntax turns a text that is nearly TOML, as in `invert = True` or `size = 320x240`, into
// TOML. Each line keeps its number. It is used only on a text that the parser has refused, so
// it never changes the meaning of a valid file.
func fixSyntax(data []byte) []byte {
	data = bareValue.ReplaceAllFunc([]byte(pasteFixer.Replace(string(data))), func(line []byte) []byte {
		if checkTOML(line) == nil {
			return line
		}
		m := bareValue.FindStringSubmatch(string(line))
		return []byte(m[1] + strconv.Quote(m[2]) + m[3])
	})
	return quoteInLists(data)
}

// token matches a string, a comment, a number, a word, or what opens or ends a value.
var token = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|\d\w*|[A-Za-z]\w*(?: \d+)?|[=\[\]\n]`)

// quoteInLists quotes the words of a list, as in `data = [GPIO4, GPIO17]`.
func quoteInLists(data []byte) []byte {
	inValue := false
	depth := 0
	return token.ReplaceAllFunc(data, func(text []byte) []byte {
		switch first := text[0]; {
		case first == '=':
			inValue = true
		case first == '\n' && depth <= 0:
			inValue = false
			depth = 0
		case first == '[' && inValue:
			depth++
		case first == ']' && inValue:
			depth--
		case depth > 0 && unicode.IsLetter(rune(first)):
			return []byte(strconv.Quote(string(text)))
		}
		return text
	})
}
