package config

import (
	"image"
	"testing"
)

func TestAConsolesCellIsThatOfItsFont(t *testing.T) {
	for font, want := range map[string]image.Point{
		"": {8, 8}, "4x6": {4, 6}, "8x13": {8, 13}, "Lat15-Terminus12x6": {8, 8}, "6x10.psf": {8, 8}, "0x0": {8, 8}, "-5x8": {8, 8},
	} {
		if got := (Console{Font: font}).Cell(); got != want {
			t.Errorf("%q has cells of %v, want %v", font, got, want)
		}
	}
}
