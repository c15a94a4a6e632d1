package core

// Kind is a class of breach of the datasheet.
type Kind int

// The kinds, which emu.Kind describes. Their values are part of its API.
const (
	Timing Kind = iota + 1
	Contention
	Direction
	Strobes
	Floating
	Busy
	Asleep
	InReset
	NotReady
	ResetPulse
	Unknown
	Sequence
	Parameter
	Address
	Unwritten
	Restart
)
