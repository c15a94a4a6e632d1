package drm

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// sharedFrame is memory that the server draws in, and that readers can only read.
type sharedFrame struct {
	fd  int
	pix []byte
}

func newSharedFrame(size int) (*sharedFrame, error) {
	fd, err := unix.MemfdCreate("raiofb frame", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, os.NewSyscallError("memfd_create", err)
	}
	f := &sharedFrame{fd: fd}
	if err := f.mapAndSeal(size); err != nil {
		return nil, errors.Join(err, f.close())
	}
	return f, nil
}

func (f *sharedFrame) mapAndSeal(size int) (err error) {
	if err := unix.Ftruncate(f.fd, int64(size)); err != nil {
		return os.NewSyscallError("ftruncate", err)
	}
	f.pix, err = unix.Mmap(f.fd, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED|unix.MAP_POPULATE)
	if err != nil {
		return os.NewSyscallError("mmap", err)
	}
	// A reader that could shorten the file would crash the server.
	const seals = unix.F_SEAL_SHRINK | unix.F_SEAL_GROW | unix.F_SEAL_FUTURE_WRITE | unix.F_SEAL_SEAL
	_, err = unix.FcntlInt(uintptr(f.fd), unix.F_ADD_SEALS, seals)
	return os.NewSyscallError("fcntl", err)
}

func (f *sharedFrame) close() error {
	err := unix.Close(f.fd)
	if f.pix != nil {
		err = errors.Join(err, unix.Munmap(f.pix))
	}
	return err
}
