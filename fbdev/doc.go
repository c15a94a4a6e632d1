// Package fbdev reads the pictures that programs draw in a framebuffer, and reports which
// rows have changed. It knows nothing of chips. To start, call [OpenModule], [OpenDevice]
// or [OpenFile], and then call Next in a loop for each [Frame].
//
// There are three sources. A [Module] is a framebuffer made by the raiofb kernel module,
// which reports changes as they happen. A [Device] is any existing /dev/fbN and a [File] is
// a plain file of pixels; both are polled. The kernel's interfaces are those of linux/fb.h
// and of kmod/raiofb.h in this package's folder.
//
// Each has the methods Next and Close, which must not run at the same time:
// end the context to interrupt Next. The first Next returns the whole picture
// at once. Later calls block until something has changed, and merge all changes
// since the call before. Next may be called again after an error. It allocates
// nothing as long as it is given the same context and the mode stays the same.
package fbdev
