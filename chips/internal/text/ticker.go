package text

import (
	"strings"
	"unicode/utf8"

	"raiofb/chips"
)

// maxTickerLength is in characters. At 20 dots a second, that many take half an hour to pass.
const maxTickerLength = 4096

// LayoutTicker is Layout for a ticker on a glass of the given height. The page has one line,
// laid out as with Grid, or none if there is no text.
func (c Chip) LayoutTicker(m *chips.Message, f Font, height int) (*Page, error) {
	switch length := utf8.RuneCountInString(m.Text); {
	case strings.Contains(m.Text, "\n"):
		return nil, chips.Refusal("a ticker is one line, and the text has a newline")
	case length > maxTickerLength:
		return nil, chips.Refusef("a ticker has at most %d characters, not %d", maxTickerLength, length)
	case m.X != 0:
		return nil, chips.Refusal("a ticker has no x: it crosses the whole glass")
	case m.Align != "" && m.Align != chips.Left:
		return nil, chips.Refusal("a ticker has no alignment")
	case m.LineGap != 0:
		return nil, chips.Refusal("a ticker has no line gap")
	case m.Cursor != "":
		return nil, chips.Refusal("a ticker has no cursor")
	case m.Pattern != 0:
		return nil, chips.Refusal("a ticker has no pattern")
	case height < f.Height:
		return nil, chips.Refusef("a ticker of %d rows does not fit a glass of %d", f.Height, height)
	case m.Y < 0 || m.Y > height-f.Height:
		return nil, chips.Refusef("the ticker's y is 0 to %d, not %d", height-f.Height, m.Y)
	}
	line := *m
	line.Grid = true
	return c.Layout(&line, f, 2*cellWidth*maxScale*maxTickerLength, height)
}
