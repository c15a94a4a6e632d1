package chips

// Trier can try Panel.ScrollOffset or Panel.SplitScreen, whichever its chip has, on a
// module. The Panel's own setting and assumptions make no difference to that.
type Trier interface {
	// Trial lays out a still picture in which the module shows how it reads the
	// datasheet, or refuses. It sends nothing. Call show straight after Init, with a
	// pause as for Draw. The picture lasts until the next Init; meanwhile only Poll,
	// SetPin and the methods of Dimmer may be called.
	Trial(write Lettering) (show func(pause func() error) error, err error)
}

// Lettering returns a piece of the glass with the first of the texts that fits in its
// middle, turned for the viewer, or nil if none fits. The texts are capitals and
// spaces, and those of equal length get letters of the same size in the same places.
type Lettering func(width, height int, texts ...string) *Bitmap
