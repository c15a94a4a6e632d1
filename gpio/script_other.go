//go:build !arm && !arm64

package gpio

func runMapped(r *Registers, first, again *store, data []byte) { runInGo(r, first, again, data) }
