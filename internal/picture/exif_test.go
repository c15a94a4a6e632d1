package picture

import (
	"encoding/binary"
	"image"
	"testing"
)

// exif returns data with another tag, and then the orientation.
func exif(order binary.AppendByteOrder, value uint16) string {
	data := []byte("MM")
	if order == binary.LittleEndian {
		data = []byte("II")
	}
	data = order.AppendUint16(data, 42)
	data = order.AppendUint32(data, 8)
	data = order.AppendUint16(data, 2)
	for _, entry := range [][2]uint16{{0x0100, 7}, {0x0112, value}} {
		data = order.AppendUint16(data, entry[0])
		data = order.AppendUint16(data, 3) // SHORT
		data = order.AppendUint32(data, 1)
		data = order.AppendUint16(data, entry[1])
		data = order.AppendUint16(data, 0)
	}
	return string(data)
}

// turned is how the stored rows 1 2 3 and 4 5 6 look in each orientation. The
// standard defines each by the sides on which the first row and column belong.
var turned = map[uint16]string{
	1: "01 02 03 / 04 05 06",   // top, left
	2: "03 02 01 / 06 05 04",   // top, right
	3: "06 05 04 / 03 02 01",   // bottom, right
	4: "04 05 06 / 01 02 03",   // bottom, left
	5: "01 04 / 02 05 / 03 06", // left, top
	6: "04 01 / 05 02 / 06 03", // right, top
	7: "06 03 / 05 02 / 04 01", // right, bottom
	8: "03 06 / 02 05 / 01 04", // left, bottom
	9: "01 02 03 / 04 05 06",   // not defined
}

func TestEachOrientation(t *testing.T) {
	stored := &image.Gray{Pix: []byte{1, 2, 3, 4, 5, 6}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}
	for value, want := range turned {
		for _, order := range []binary.AppendByteOrder{binary.BigEndian, binary.LittleEndian} {
			p := Picture{image: stored, orientation: exifOrientation([]byte(exif(order, value)))}
			if got := describe(p.scaled(p.Size())); got != want {
				t.Errorf("%d, %v: got %s, want %s", value, order, got, want)
			}
		}
	}
}

func TestDamagedExifHasNoOrientation(t *testing.T) {
	whole := exif(binary.BigEndian, 6)
	files := []string{whole[:4] + "\xff\xff\xff\xff" + whole[8:]}
	for n := range len(whole) {
		files = append(files, whole[:n])
	}
	for _, file := range files {
		if got := exifOrientation([]byte(file)); got != 0 {
			t.Errorf("%x gives %d", file, got)
		}
	}
}
