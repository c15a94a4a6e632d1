package picture

import "fmt"

// The limits let a Pi Zero with 512 MB decode a 12-megapixel photograph, and
// nothing that would exhaust it.
const (
	maxSide       = 32768      // pixels across or down
	maxPixels     = 65_000_000 // bounds the time
	maxMemory     = 200 << 20  // bytes to decode one picture
	maxCompressed = 96 << 20   // bytes of a PNG, JPEG or GIF, which are held until it is decoded
	maxStream     = 256 << 20  // bytes in all pictures of a file, unpacked

	// For each of these, a few bytes of a file can cost a pass over the whole picture.
	maxScans     = 100           // of a JPEG; encoders write about 10
	maxFrames    = 10_000        // of a GIF
	maxAnimation = 2_000_000_000 // pixels in all frames of a GIF that is played
)

// checkSize refuses a picture that exceeds the limits. memory is the bytes that decoding it
// would take.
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

// checkData refuses a header that claims more pixels than the given number of bytes can hold,
// in a format that packs at most pixelsPerByte into one byte.
func checkData(width, height, bytes, pixelsPerByte int) error {
	if area(width, height) > int64(bytes)*int64(pixelsPerByte) {
		return damaged("%d bytes cannot hold %dx%d pixels", bytes, width, height)
	}
	return nil
}

func area(width, height int) int64 { return int64(width) * int64(height) }

func damaged(format string, args ...any) error {
	return fmt.Errorf("it is damaged: "+format, args...)
}
