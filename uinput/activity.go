package uinput

import "golang.org/x/sys/unix"

// Activity is an input device that only the Linux console listens to. The console treats
// each of its events as user activity, as it does a key but not a touch: it unblanks, and
// restarts its blanking timer.
type Activity struct{ dev device }

// NewActivity creates an Activity device with the given name.
func NewActivity(name string) (*Activity, error) {
	// The console attaches to devices that have keys or make sounds. This one declares
	// sounds and no keys, so that desktops ignore it.
	dev, err := create(openKernel, name, []capability{{uiSetEvBit, unix.EV_SND}, {uiSetEvBit, unix.EV_MSC}, {uiSetMscBit, mscSerial}})
	if err != nil {
		return nil, err
	}
	return &Activity{dev}, nil
}

// Report sends the console one event of user activity.
func (a *Activity) Report() error { return a.dev.report(event{kind: unix.EV_MSC, code: mscSerial}) }

// Close removes the device.
func (a *Activity) Close() error { return a.dev.node.Close() }
