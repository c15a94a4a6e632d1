package picture

import "fmt"

// The limits let a Pi Zero with 512 MB decode a 12-megapixel photograph in any
// of the formats, and nothing that would exhaust it.
const (
	maxSide   = 32768      // pixels across or down
	maxPixels = 65_000_000 // bounds the time
	maxMemory = 200 << 20  // bytes to decode one picture
	maxStream = 256 << 20  // bytes in all pictures of a file, unpacked
)

// checkSize refuses a picture by its header. Decoding it would take so many bytes.
func checkSize(width, height int, memory int64) error {
	switch {
	case min(width, height) < 1 || max(width, height) > maxSide:
		return fmt.Errorf("it is %dx%d; each side must be 1 to %d pixels", width, height, maxSide)
	case area(width, height) > maxPixels:
		return fmt.Errorf("it is %dx%d, and the limit is %d megapixels; scale it down first", width, height, maxPixels/1_000_000)
	case memory > maxMemory:
		return fmt.Errorf("it is %dx%d and needs %d MB to decode, and the limit is %d MB; scale it down first",
			width, height, (memory-1)>>20+1, maxMemory>>20)
	}
	return nil
}

func area(width, height int) int64 { return int64(width) * int64(height) }
