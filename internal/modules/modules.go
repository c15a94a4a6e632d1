// Package modules lists the LCD modules whose chip, size, scan and connector are known.
// docs/modules.md gives the source of each.
package modules

import (
	"fmt"
	"regexp"
	"strings"
)

// Module is one product.
type Module struct {
	Name, Maker   string
	Chip          string
	Width, Height int
	// Memory is in bytes, or 0 if the chip has its own. Where no source states it, it is
	// the least that holds the picture.
	Memory int
	// LineLength is TC/R + 1 of a driver that has worked on this module.
	LineLength int
	// SlowestClock is the slowest crystal that such a module is likely to have, in Hz.
	// No sheet states it, so the bus is timed for this one.
	SlowestClock int
	Connector    []Pin // from pin 1 on
}

// All lists the known modules.
func All() []Module {
	const kb, mhz = 1 << 10, 1_000_000
	return []Module{
		{
			// Winstar's sheet, pages 4 to 9. TC/R: github.com/RungeKut/BigDisplayRA8835.
			Name: "wg320240b0", Maker: "Winstar", Chip: "ra8835a", Width: 320, Height: 240,
			Memory: 32 * kb, LineLength: 0x2b + 1, SlowestClock: 4 * mhz, Connector: winstar(),
		},
		{
			// Cafe Logic's manual, page 3, in github.com/Tmthetom/S1D13700_LCD_Library.
			Name: "pg320240wrf-he9", Maker: "Powertip", Chip: "s1d13700", Width: 320, Height: 240,
			LineLength: 0x5a + 1, SlowestClock: 8 * mhz, Connector: powertip(),
		},
		{
			// LCDproc's sed1330.docbook and graphlcd's DRIVER.sed1330. TC/R: LCDproc.
			Name: "g321d", Maker: "Seiko", Chip: "sed1330", Width: 320, Height: 200,
			Memory: 8 * kb, LineLength: 0x38 + 1, SlowestClock: 4 * mhz, Connector: seiko(Pin{Name: "VLC", Use: LCDIn, Volts: -24}),
		},
		{
			// The same two. TC/R: U8g2.
			Name: "g242c", Maker: "Seiko", Chip: "sed1330", Width: 240, Height: 128,
			Memory: 8 * kb, LineLength: 0x50 + 1, SlowestClock: 4 * mhz, Connector: seiko(Pin{Name: "VLC", Use: LCDOut}),
		},
		{
			// teelsys.com/?p=505 and serialwombat.com/sdk/sdk_lcd101.htm, which use a TC/R of 50h to 7Fh.
			Name: "hg25504", Maker: "Hyundai", Chip: "sed1330", Width: 256, Height: 128,
			Memory: 8 * kb, LineLength: 0x50 + 1, SlowestClock: 4 * mhz, Connector: hyundai(),
		},
	}
}

// String returns the maker and the part number.
func (m Module) String() string { return m.Maker + " " + strings.ToUpper(m.Name) }

var notInName = regexp.MustCompile(`[^a-z0-9]`)

// normalize makes different spellings of a part number equal. It treats the letter O as 0,
// because they look alike on labels.
func normalize(name string) string {
	return strings.ReplaceAll(notInName.ReplaceAllString(strings.ToLower(name), ""), "o", "0")
}

// Lookup finds a module by its part number, which may have its maker before it and its
// options after it, as in Winstar WG320240B0-TFH-VZ.
func Lookup(name string) (Module, error) {
	var names []string
	for _, m := range All() {
		options, ok := strings.CutPrefix(strings.TrimPrefix(normalize(name), normalize(m.Maker)), normalize(m.Name))
		if ok && (options == "" || options[0] > '9') {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Module{}, fmt.Errorf("unknown module %q; the known ones are %s. For another, give chip, size and clock instead",
		name, strings.Join(names, ", "))
}
