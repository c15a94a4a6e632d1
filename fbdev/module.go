package fbdev

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Module is a framebuffer of the raiofb kernel module, which announces its
// changes. Its frames are the memory that programs draw in, not a copy: rows
// that change while a frame is in use are reported again by the next one.
type Module struct {
	file    *os.File
	name    string
	path    string
	memory  []byte
	shape   Frame
	event   moduleEvent
	console consoleWait

	// done and unwatch belong to the context.AfterFunc of watch. It is reused for as long
	// as Next is given contexts with this Done channel.
	done    <-chan struct{}
	unwatch func() bool
}

// OpenModule creates the framebuffer of the given name, or takes over the one
// that an earlier owner left, with its picture and its programs. One of another
// size or format is replaced, provided that no program has it open. A
// framebuffer has one owner at a time.
//
// The name is 1 to 63 ASCII letters, digits and any of "-_.". Each side is at
// most 2048 pixels, and the format is XRGB8888 or RGB565.
func OpenModule(name string, width, height int, f Format) (*Module, error) {
	m, err := openModule(name, width, height, f)
	if err != nil {
		return nil, fmt.Errorf("fbdev: open framebuffer %q: %w", name, err)
	}
	return m, nil
}

func openModule(name string, width, height int, f Format) (*Module, error) {
	req, err := newRequest(name)
	if err != nil {
		return nil, err
	}
	if err := checkSize(width, height, moduleMaxSide); err != nil {
		return nil, err
	}
	req.width, req.height = uint32(width), uint32(height)
	switch f {
	case XRGB8888():
		req.format = moduleXRGB8888
	case RGB565():
		req.format = moduleRGB565
	default:
		return nil, errors.New("the kernel module offers only the formats XRGB8888 and RGB565")
	}
	fd, err := sendRequest(moduleAttach, req)
	if err != nil {
		return nil, err
	}
	// The runtime's poller needs a framebuffer to wait on, so the os.File is made after the
	// attach.
	file := os.NewFile(uintptr(fd), controlPath)
	memory, err := unix.Mmap(fd, 0, int(req.size), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("map its memory: %w", err), file.Close())
	}
	return &Module{
		file: file, name: name, path: fmt.Sprintf("/dev/fb%d", req.index), memory: memory,
		shape:   Frame{Stride: int(req.stride), Width: width, Height: height, Format: f},
		console: consoleWait{state: func() consoleState { return consoleStateOf(fd) }},
	}, nil
}

// consoleStateOf returns an idle state if the ioctl fails. The next read reports any fault
// of the descriptor.
func consoleStateOf(fd int) (state consoleState) {
	_ = state.read(fd)
	return state
}

// DestroyModule removes the framebuffer that OpenModule made under name. It
// fails while that has an owner or a program has it open, and with an error
// that matches [os.ErrNotExist] if there is none.
func DestroyModule(name string) error {
	req, err := newRequest(name)
	if err == nil {
		var fd int
		fd, err = sendRequest(moduleDestroy, req)
		if err == nil {
			err = unix.Close(fd)
		}
	}
	if err != nil {
		return fmt.Errorf("fbdev: destroy framebuffer %q: %w", name, err)
	}
	return nil
}

// Path returns the device that programs open, such as /dev/fb1.
func (m *Module) Path() string { return m.path }

// OfferPages sets whether a program that opens the framebuffer finds one page or two. The
// default is two. With one, the second page appears when a program asks for a greater
// virtual height, and goes when that program has gone. Programs that have the framebuffer
// open keep the pages that they have. If the kernel module is too old for this, the error
// matches [errors.ErrUnsupported].
func (m *Module) OfferPages(pages int) error {
	conn, err := m.file.SyscallConn()
	if err != nil {
		return err
	}
	controlErr := conn.Control(func(fd uintptr) { err = unix.IoctlSetInt(int(fd), moduleOfferPages, pages) })
	if errors.Is(err, unix.ENOTTY) {
		err = errors.ErrUnsupported
	}
	if err := errors.Join(controlErr, err); err != nil {
		return fmt.Errorf("fbdev: offer %d pages of framebuffer %q: %w", pages, m.name, err)
	}
	return nil
}

// SetConsoleWait sets the longest time that Next delays a frame for the console to finish
// drawing it. Next returns sooner once the console has released its lock and has drawn
// nothing for a millisecond. A frame in which only programs have drawn is never delayed. No
// frame is delayed if the limit is 0, which is the default, or if the kernel module is too
// old to report who has drawn.
func (m *Module) SetConsoleWait(limit time.Duration) { m.console.limit = limit }

// Overdrawn reports whether the console has drawn in the last frame while the caller was
// reading its rows, and the limit of [Module.SetConsoleWait] has not run out. If so, Next
// returns a more complete frame within what is left of that limit. That frame reports only
// the rows that have changed again, so the caller must keep those that it has read.
func (m *Module) Overdrawn() bool { return m.console.overdrawn() }

// Next returns the visible page once it has been drawn in, panned, blanked or
// unblanked. It sleeps until then, with no polling.
func (m *Module) Next(ctx context.Context) (Frame, error) {
	m.watch(ctx)
	m.console.nextFrame()
	if err := m.readEvent(ctx); err != nil {
		return Frame{}, err
	}
	first := m.event
	if first.flags&moduleByConsole != 0 && m.console.wait(ctx) {
		// The error is ignored so that the first event is not lost. The second event then
		// stays queued for the next call.
		_ = m.readEvent(ctx)
	}
	f := m.shape
	f.Pix = m.memory[m.event.offset:][:f.Stride*f.Height]
	f.Top = int(min(first.top, m.event.top))
	f.Bottom = int(max(first.bottom, m.event.bottom))
	f.Blank = m.event.flags&moduleBlank != 0
	return f, nil
}

func (m *Module) readEvent(ctx context.Context) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		_, err := m.file.Read(m.event.bytes())
		if err == nil {
			return nil
		}
		// The deadline was set by the end of this context or of an earlier one. The check
		// at the top of the loop tells which.
		if errors.Is(err, os.ErrDeadlineExceeded) {
			err = m.file.SetReadDeadline(time.Time{})
		}
		if err != nil {
			return fmt.Errorf("fbdev: wait for framebuffer %q: %w", m.name, err)
		}
	}
}

// watch makes the end of ctx interrupt a read.
func (m *Module) watch(ctx context.Context) {
	if ctx.Done() == m.done {
		return
	}
	if m.unwatch != nil {
		m.unwatch()
	}
	m.done = ctx.Done()
	m.unwatch = context.AfterFunc(ctx, func() {
		_ = m.file.SetReadDeadline(time.Unix(1, 0)) // fails only once closed, when no read is left
	})
}

// Close gives up ownership. The framebuffer stays, and programs can go on drawing.
func (m *Module) Close() error {
	m.watch(context.Background())
	m.console = consoleWait{} // it holds the descriptor's number
	if err := m.file.Close(); err != nil {
		return err
	}
	return unix.Munmap(m.memory)
}
