// Paint draws on a raiofb panel where it is touched. Any key clears the picture.
//
//	paint NAME
package main

import (
	"encoding/binary"
	"image"
	"log"
	"os"
	"syscall"
	"unsafe"
)

// From linux/fb.h and linux/input-event-codes.h.
const (
	fbioGetVScreenInfo = 0x4600
	evSyn              = 0
	evKey              = 1
	evAbs              = 3
	btnTouch           = 0x14a
)

// event is struct input_event.
type event struct {
	Time       syscall.Timeval
	Type, Code uint16
	Value      int32
}

func check[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func listen(device *os.File, events chan<- event) {
	for {
		var e event
		if err := binary.Read(device, binary.NativeEndian, &e); err != nil {
			log.Fatal(err)
		}
		events <- e
	}
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: paint NAME")
	}
	name := "raiofb-" + os.Args[1]
	events := make(chan event)
	go listen(check(os.Open("/dev/input/"+name+"-keypad")), events)
	go listen(check(os.Open("/dev/input/"+name+"-touchscreen")), events)

	fb := check(os.OpenFile("/dev/"+name, os.O_RDWR, 0))
	var info [40]uint32 // struct fb_var_screeninfo
	if _, _, errno := syscall.Syscall(syscall.SYS_IOCTL, fb.Fd(), fbioGetVScreenInfo, uintptr(unsafe.Pointer(&info))); errno != 0 {
		log.Fatal(errno)
	}
	width, height := int(info[0]), int(info[1])
	pixel := int(info[6] / 8)
	memory := check(syscall.Mmap(int(fb.Fd()), 0, width*height*pixel, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED))
	screen := image.Rect(0, 0, width, height)
	fill := func(r image.Rectangle, shade byte) {
		r = r.Intersect(screen)
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for i := r.Min.X * pixel; i < r.Max.X*pixel; i++ {
				memory[y*width*pixel+i] = shade
			}
		}
	}

	fill(screen, 0)
	fill(screen.Inset(2), 0xff)
	var at [2]int // ABS_X and ABS_Y, in pixels
	touching := false
	for e := range events {
		switch {
		case e.Type == evAbs && e.Code < 2:
			at[e.Code] = int(e.Value)
		case e.Type == evKey && e.Code == btnTouch:
			touching = e.Value == 1
		case e.Type == evKey && e.Value == 1:
			fill(screen.Inset(2), 0xff)
		case e.Type == evSyn && touching:
			fill(image.Rect(at[0]-4, at[1]-4, at[0]+5, at[1]+5), 0)
		}
	}
}
