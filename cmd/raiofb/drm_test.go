package main

import (
	"fmt"
	"io"
	"testing"
)

func TestABlockedLogHoldsUpNothing(t *testing.T) {
	reader, writer := io.Pipe()
	log := newLossyWriter(writer)
	defer close(log)
	for i := range 1000 {
		fmt.Fprintln(log, i)
	}
	for want := range cap(log) {
		var got int
		if _, err := fmt.Fscanln(reader, &got); err != nil || got != want {
			t.Fatalf("line %d is %d, %v", want, got, err)
		}
	}
	if err := reader.Close(); err != nil {
		t.Error(err)
	}
}
