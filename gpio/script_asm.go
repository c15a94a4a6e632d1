//go:build arm || arm64

package gpio

// runMapped is runInGo on the registers at r.base. Go cannot preempt it, so data must
// be short. An interrupt only makes a wait longer.
func runMapped(r *Registers, first, again *store, data []byte)
