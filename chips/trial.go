package chips

// Trier can test on a module how Panel.ScrollOffset or Panel.SplitScreen works, whichever
// its chip has. The test ignores the Panel's own setting and assumptions.
type Trier interface {
	// Trial prepares a still picture whose appearance shows which interpretation of the
	// datasheet the module follows, or it refuses. It sends nothing. Call show straight after
	// Init; show calls pause as Draw does. The picture lasts until the next Init; meanwhile
	// only Poll, SetPin and the methods of Dimmer may be called.
	Trial(write Lettering) (show func(pause func() error) error, err error)
}

// Lettering returns a bitmap of the given size that shows the first of the texts that
// fits, centred and turned for the viewer. It returns nil if none fits. The texts consist
// of capitals and spaces. Texts of equal length get letters of the same size in the same
// positions.
type Lettering func(width, height int, texts ...string) *Bitmap
