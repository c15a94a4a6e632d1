package main

import (
	"testing"

	"raiofb/internal/mono"
)

// BenchmarkFrame is the command's own cases, for the profiler.
func BenchmarkFrame(b *testing.B) {
	all, err := changes(320, 240)
	if err != nil {
		b.Fatal(err)
	}
	for _, c := range all {
		b.Run(c.name, func(b *testing.B) {
			p, err := newPipeline("ra8835a", mono.Options{Dither: c.dither})
			if err != nil {
				b.Fatal(err)
			}
			p.frames = c.frames
			for b.Loop() {
				p.next()
			}
			if p.err != nil {
				b.Fatal(p.err)
			}
		})
	}
}
