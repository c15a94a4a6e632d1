package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/internal/picture"
)

// pipeTimeout is the longest wait for data from a pipe.
const pipeTimeout = time.Minute

var errInterrupted = errors.New("interrupted")

// inputFile is a file of pictures, or standard input.
type inputFile struct {
	io.Reader
	name string
	file *os.File // nil for standard input, which is not ours to close
}

// openInput opens a file, or standard input if path is -.
func openInput(ctx context.Context, path string) (*inputFile, error) {
	in := &inputFile{name: "standard input"}
	file := os.Stdin
	if path != "-" {
		var err error
		file, err = await(ctx, func() (*os.File, error) { return os.Open(path) }) // a named pipe waits for its writer
		if err != nil {
			return nil, err
		}
		in.name = path
		in.file = file
	} else if _, err := unix.IoctlGetTermios(int(file.Fd()), unix.TCGETS); err == nil {
		return nil, usagef("standard input is a terminal; pipe a picture into it, or name a file")
	}
	in.Reader = file
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		pipe := &pipeReader{ctx: ctx, r: file, buffer: make([]byte, 64<<10)}
		in.Reader = bufio.NewReaderSize(pipe, len(pipe.buffer))
	}
	return in, nil
}

func (in *inputFile) Close() error {
	if in.file == nil {
		return nil
	}
	return in.file.Close()
}

// loadPicture returns the first picture of a file, and the file's name.
func loadPicture(ctx context.Context, c console, path string) (picture.Picture, string, error) {
	in, err := openInput(ctx, path)
	if err != nil {
		return picture.Picture{}, "", err
	}
	p, err := picture.First(in)
	if ctx.Err() != nil {
		err = errInterrupted
	}
	if err := errors.Join(err, in.Close()); err != nil {
		return picture.Picture{}, "", fmt.Errorf("%s: %w", in.name, err)
	}
	if p.Frames() > 1 {
		fmt.Fprintf(c.err, "%s has %d frames; only the first is shown.\n", in.name, p.Frames())
	}
	return p, in.name, nil
}

// await returns the result of a call that may block, unless ctx ends or
// pipeTimeout passes first. The call is then left to end with the program.
func await[T any](ctx context.Context, call func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := call()
		done <- result{value, err}
	}()
	var none T
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		return none, errInterrupted
	case <-time.After(pipeTimeout):
		return none, fmt.Errorf("nothing has come through the pipe for %.0f s", pipeTimeout.Seconds())
	}
}

// pipeReader gives each read a deadline, which a blocking descriptor cannot have.
type pipeReader struct {
	ctx    context.Context
	r      io.Reader
	buffer []byte // not the caller's, since a read that timed out may still write to it
	err    error
}

func (p *pipeReader) Read(data []byte) (int, error) {
	if p.err != nil {
		return 0, p.err
	}
	buffer := p.buffer[:min(len(data), len(p.buffer))]
	n, err := await(p.ctx, func() (int, error) { return p.r.Read(buffer) })
	p.err = err
	return copy(data, buffer[:n]), err
}
