package uinput

import "golang.org/x/sys/unix"

// Activity is a device that only the Linux console listens to. The console takes
// each of its events for a user's doing, as it takes a key but not a touch: it
// unblanks, and starts its blanking time anew.
type Activity struct{ dev device }

// NewActivity creates such a device.
func NewActivity(name string) (*Activity, error) {
	// The console attaches to what has keys or makes sounds. With no keys, desktops ignore it.
	dev, err := create(openKernel, name, []capability{{uiSetEvBit, unix.EV_SND}, {uiSetEvBit, unix.EV_MSC}, {uiSetMscBit, mscSerial}})
	if err != nil {
		return nil, err
	}
	return &Activity{dev}, nil
}

// Report tells the console that a user is there.
func (a *Activity) Report() error { return a.dev.report(event{kind: unix.EV_MSC, code: mscSerial}) }

// Close removes the device.
func (a *Activity) Close() error { return a.dev.node.Close() }
