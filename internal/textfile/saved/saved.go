// Package saved gives tests a text in the ways that people's editors save it.
package saved

import (
	"encoding/binary"
	"strings"
	"unicode/utf16"
)

// Variants returns files that all mean the same as text, in which # starts a comment.
func Variants(text string) map[string][]byte {
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	wide := func(order binary.AppendByteOrder, text string) (out []byte) {
		for _, unit := range utf16.Encode([]rune(text)) {
			out = order.AppendUint16(out, unit)
		}
		return out
	}
	var utf32 []byte
	for _, r := range "\ufeff" + text {
		utf32 = binary.LittleEndian.AppendUint32(utf32, uint32(r))
	}
	return map[string][]byte{
		"clean":              []byte(text),
		"no last line end":   []byte(strings.TrimSuffix(text, "\n")),
		"CRLF":               []byte(crlf),
		"CR":                 []byte(strings.ReplaceAll(text, "\n", "\r")),
		"padded":             []byte("\n\t" + strings.ReplaceAll(text, "\n", " \t\n\n  ")),
		"code page comment":  []byte("# Gr\xf6\xdfe \xa4\xa4\n" + text),
		"BOM":                []byte("\ufeff" + crlf),
		"UTF-16":             wide(binary.LittleEndian, "\ufeff"+crlf),
		"UTF-16BE":           wide(binary.BigEndian, "\ufeff"+text),
		"UTF-16 without BOM": wide(binary.LittleEndian, text),
		"UTF-32":             utf32,
	}
}
