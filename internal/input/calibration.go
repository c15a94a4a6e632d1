package input

import (
	"image"
	"math"
)

// Calibration maps a raw reading to a dot of the glass, whichever way the picture is turned: x
// = a*rawX + b*rawY + c, and y = d*rawX + e*rawY + f.
type Calibration [6]float64

// Edges is the raw readings at the outermost dots of the glass.
type Edges struct {
	Left, Right, Top, Bottom int
	Swap                     bool // the converter's Y runs from left to right
}

// Calibration returns the map for a glass of the given size. Opposite edges must differ.
func (e Edges) Calibration(width, height int) Calibration {
	sx := float64(width-1) / float64(e.Right-e.Left)
	sy := float64(height-1) / float64(e.Bottom-e.Top)
	if e.Swap {
		return Calibration{0, sx, -sx * float64(e.Left), sy, 0, -sy * float64(e.Top)}
	}
	return Calibration{sx, 0, -sx * float64(e.Left), 0, sy, -sy * float64(e.Top)}
}

// Dot returns the dot for a raw reading. It may lie outside the glass.
func (c Calibration) Dot(raw image.Point) image.Point {
	x, y := float64(raw.X), float64(raw.Y)
	return image.Pt(int(math.Round(c[0]*x+c[1]*y+c[2])), int(math.Round(c[3]*x+c[4]*y+c[5])))
}
