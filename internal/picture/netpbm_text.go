package picture

import (
	"errors"
	"fmt"
	"io"
)

// This file reads the words, numbers and comments of netpbm.

const maxWordLength = 32

var errNotInRange = errors.New("not a number in range")

// field reads a number of the header.
func (n *netpbmReader) field(name string, limit int) (int, error) {
	value, err := n.number(limit)
	if errors.Is(err, errNotInRange) || err == nil && value == 0 {
		return 0, fmt.Errorf("its %s is not a number from 1 to %d", name, limit)
	}
	return value, err
}

// number reads a number, and the one space that ends it unless the file does.
func (n *netpbmReader) number(limit int) (int, error) {
	c, err := n.skipSpace()
	if err != nil {
		return 0, err
	}
	value := 0
	for err == nil && !isSpace(c) {
		value = 10*value + int(c-'0')
		if c < '0' || c > '9' || value > limit {
			return 0, errNotInRange
		}
		c, err = n.textByte()
	}
	if errors.Is(err, io.EOF) {
		return value, nil
	}
	return value, err
}

// word reads a word, and the one space that ends it.
func (n *netpbmReader) word() (string, error) {
	var word []byte
	c, err := n.skipSpace()
	for err == nil && !isSpace(c) && len(word) < maxWordLength {
		word = append(word, c)
		c, err = n.textByte()
	}
	return string(word), err
}

func (n *netpbmReader) nextIs(text string) (bool, error) {
	next, err := n.r.Peek(len(text))
	return string(next) == text, err
}

// textByte returns the next byte, or for a comment the line end that closes it.
func (n *netpbmReader) textByte() (byte, error) {
	c, err := n.r.ReadByte()
	if c == '#' {
		for err == nil && c != '\n' && c != '\r' {
			c, err = n.r.ReadByte()
		}
	}
	n.last = c
	return c, err
}

func (n *netpbmReader) skipSpace() (byte, error) {
	for {
		if c, err := n.textByte(); err != nil || !isSpace(c) {
			return c, err
		}
	}
}

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }
