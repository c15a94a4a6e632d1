package text

import (
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"raiofb/chips"
)

// Table gives the code of a half-width character, if a block of the ROM has it.
// It must give no code that the chip keeps for user glyphs.
type Table func(r rune) (code byte, ok bool)

// ASCII is the table of U+0020 to U+007E.
func ASCII(r rune) (byte, bool) { return byte(r), r >= ' ' && r <= '~' }

// ISO8859 returns the tables of ISO 8859-1 to -4.
func ISO8859() []Table {
	return []Table{charmap.ISO8859_1.EncodeRune, charmap.ISO8859_2.EncodeRune, charmap.ISO8859_3.EncodeRune, charmap.ISO8859_4.EncodeRune}
}

// Charset gives the two-byte code of a full-width character, if the ROM has it.
type Charset func(r rune) (code uint16, ok bool)

// Chinese returns the character set of p's font ROM. Its lead bytes are A1h to
// F9h, clear of every chip's user-glyph codes.
func Chinese(p chips.Panel) Charset {
	codes := big5
	if p.GB {
		codes = gb2312
	}
	return func(r rune) (uint16, bool) {
		code, ok := codes()[r]
		return code, ok
	}
}

// golang.org/x/text has only the supersets HKSCS and GBK. So these tables are built by
// decoding only the ranges of the original standards, each given as its first and last code.
var (
	big5 = sync.OnceValue(func() map[rune]uint16 {
		return reverseTable(traditionalchinese.Big5, 0x40, [][2]uint16{{0xa140, 0xa3bf}, {0xa440, 0xc67e}, {0xc940, 0xf9d5}})
	})
	gb2312 = sync.OnceValue(func() map[rune]uint16 {
		return reverseTable(simplifiedchinese.GBK, 0xa1, [][2]uint16{
			{0xa1a1, 0xa1fe}, {0xa2b1, 0xa2e2}, {0xa2e5, 0xa6d8}, {0xa7a1, 0xa8ba}, {0xa8c5, 0xa9ef}, {0xb0a1, 0xf7fe},
		})
	})
)

// reverseTable maps each character in the ranges to its code. It skips codes whose second byte
// is below firstTrail.
func reverseTable(e encoding.Encoding, firstTrail byte, ranges [][2]uint16) map[rune]uint16 {
	codes := map[rune]uint16{}
	decoder := e.NewDecoder()
	for _, span := range ranges {
		for code := span[0]; code <= span[1]; code++ {
			var out [8]byte
			n, _, err := decoder.Transform(out[:], []byte{byte(code >> 8), byte(code)}, true)
			if r, _ := utf8.DecodeRune(out[:n]); err == nil && r != utf8.RuneError && byte(code) >= firstTrail {
				codes[r] = code
			}
		}
	}
	return codes
}
