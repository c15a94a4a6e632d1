package legible

import "raiofb/internal/mask"

// polarity says what lies under each pixel's ink.
type polarity struct {
	dark     *mask.Mask
	dithered *mask.Mask // there is no solid ground
}

// findPolarity goes by the brightness of each ground.
func (p *Picture) findPolarity(photos *mask.Mask, m *marks) polarity {
	return polarity{dark: m.onDark, dithered: photos.Or(m.lost)}
}
