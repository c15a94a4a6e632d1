package main

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// pipeIn makes text the standard input, through a pipe.
func pipeIn(t *testing.T, text string) {
	r, w, err := os.Pipe()
	shell{t}.check(err)
	go func() { // a command may stop reading early
		_, _ = io.WriteString(w, text)
		_ = w.Close()
	}()
	setStdin(t, r)
}

func setStdin(t *testing.T, file *os.File) {
	original := os.Stdin
	os.Stdin = file
	t.Cleanup(func() {
		os.Stdin = original
		shell{t}.check(file.Close())
	})
}

func TestAPipeMayBeSlowButNotSilent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		go func() {
			for range 3 {
				time.Sleep(pipeTimeout - time.Second)
				_, _ = io.WriteString(w, "abc") // it is read
			}
		}()
		got, err := io.ReadAll(&pipeReader{ctx: t.Context(), r: r, buffer: make([]byte, 2)})
		if string(got) != "abcabcabc" || err == nil || !strings.Contains(err.Error(), "for 60 s") {
			t.Errorf("got %q, %v", got, err)
		}
		shell{t}.check(w.Close())
	})
}

func TestASignalEndsTheWaitForStandardInput(t *testing.T) {
	r, w, err := os.Pipe()
	shell{t}.check(err)
	setStdin(t, r)
	defer func() { shell{t}.check(w.Close()) }()
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	if _, _, err := loadPicture(ctx, console{}, "-"); !errors.Is(err, errInterrupted) {
		t.Errorf("got %v", err)
	}
}

func TestATerminalIsNotWaitedFor(t *testing.T) {
	terminal, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0)
	if err != nil {
		t.Skip(err)
	}
	setStdin(t, terminal)
	shell{t}.run("ctl show -", 2, "standard input is a terminal")
}
