package picture

import (
	"fmt"
	"io"
)

const blockSize = 64 << 10

// blockBuffer holds the compressed bytes of a picture from the check of its structure until it
// is decoded, since a pipe cannot be read twice. Unlike a bytes.Buffer it grows without
// copying, and so never takes twice their size.
type blockBuffer struct {
	blocks [][]byte
	size   int // of all that was written
}

func (p *blockBuffer) Write(data []byte) (int, error) {
	p.size += len(data)
	if p.size > maxCompressed {
		return 0, fmt.Errorf("it is longer than the limit of %d MB; scale it down first", maxCompressed>>20)
	}
	last := len(p.blocks) - 1
	if last < 0 || len(p.blocks[last])+len(data) > cap(p.blocks[last]) {
		p.blocks = append(p.blocks, make([]byte, 0, max(len(data), blockSize)))
		last++
	}
	p.blocks[last] = append(p.blocks[last], data...)
	return len(data), nil
}

func (p *blockBuffer) Read(data []byte) (int, error) {
	if len(p.blocks) == 0 {
		return 0, io.EOF
	}
	n := copy(data, p.blocks[0])
	p.blocks[0] = p.blocks[0][n:]
	if len(p.blocks[0]) == 0 {
		p.blocks[0] = nil
		p.blocks = p.blocks[1:]
	}
	return n, nil
}

// readBytes returns the next n bytes of r.
func readBytes(r io.Reader, n int) ([]byte, error) {
	data := make([]byte, n)
	_, err := io.ReadFull(r, data)
	return data, err
}
