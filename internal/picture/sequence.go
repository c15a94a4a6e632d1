package picture

import (
	"fmt"
	"io"

	"raiofb/chips"
)

// Sequence reads concatenated PBM pictures as dots, and refuses every other format.
type Sequence struct{ decoder *Decoder }

// NewSequence starts to read r.
func NewSequence(r io.Reader) (*Sequence, error) {
	decoder, err := NewDecoder(r)
	if err != nil {
		return nil, err
	}
	return &Sequence{decoder}, nil
}

// Next returns the next frame, or io.EOF after the last.
func (s *Sequence) Next() (*chips.Bitmap, error) {
	p, err := s.decoder.Next()
	if err != nil {
		return nil, err
	}
	if !p.isPBM {
		return nil, fmt.Errorf("frame %d is in another format; convert it to PBM (P4 or P1) first", s.decoder.count)
	}
	return p.Dots(), nil
}
