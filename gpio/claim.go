package gpio

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// An I2C address is claimed by locking a byte of the adapter's device file. Every process
// that could use the address sees the lock, in any sandbox, and the kernel frees it when
// its owner dies. A lock carries no text, so the owner's name is stored in further locks:
// each byte of the name has a slot, and the byte's value is the offset of the lock within
// that slot.
const (
	maxName  = 63
	slotSize = 512 // beyond any byte's value, so that no two locks touch and merge
)

// slot returns where a slot starts. Slot 0 is the claim itself.
func slot(key, n int) int64 { return int64(key*(maxName+1)+n) * slotSize }

// claim locks key, with name as its owner, until file is closed.
func claim(file *os.File, key int, name string) error {
	lock := func(at int64) error {
		return unix.FcntlFlock(file.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_WRLCK, Start: at, Len: 1})
	}
	err := lock(slot(key, 0))
	if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) {
		return fmt.Errorf("is in use by %s: %w; stop it or use another address", claimOwner(file, key), unix.EBUSY)
	}
	for i := 0; err == nil && i < min(len(name), maxName); i++ {
		err = lock(slot(key, i+1) + int64(name[i]))
	}
	if err != nil {
		return fmt.Errorf("cannot be locked: %w", err)
	}
	return nil
}

// claimOwner reads back the name of a key's owner.
func claimOwner(file *os.File, key int) string {
	var name []byte
	for n := 1; n <= maxName; n++ {
		held := unix.Flock_t{Type: unix.F_WRLCK, Start: slot(key, n), Len: slotSize}
		if err := unix.FcntlFlock(file.Fd(), unix.F_OFD_GETLK, &held); err != nil || held.Type == unix.F_UNLCK || held.Len != 1 {
			break
		}
		name = append(name, byte(held.Start%slotSize))
	}
	if len(name) == 0 {
		return "another program"
	}
	return fmt.Sprintf("%q", name)
}
