package ra8835

import "raiofb/chips/internal/plan"

// window is the part of display memory that holds the picture, and decides where
// that should be. No block of it passes the end of the memory.
type window struct {
	planner      *plan.Planner
	memory       *plan.Page
	stride, size int
	view         view
	end          int  // of the memory that it may use
	maySplit     bool // it may have two blocks
	lowestCut    int  // the most bytes of the upper one
	unsent       bool // the chip may not have view
	upkeep       plan.Upkeep

	finder  *plan.Finder
	motion  motion
	savings savings
	screens screens
	lanes   lanes
	old     []byte // room for what a split screen shows

	heading int    // the sign of the last scroll that the window made, or 0
	seen    scroll // the last that the picture made
	streak  int    // how many large changes in a row were scrolls of that band, that way
	ring    int    // the bytes after which a scroll wraps round
}

func newWindow(planner *plan.Planner, memory *plan.Page, stride, size int) window {
	w := window{
		planner: planner, memory: memory, stride: stride, size: size, finder: plan.NewFinder(memory, stride, size),
		motion: newMotion(stride, size/stride), savings: newSavings(stride, size/stride), screens: newScreens(size), old: make([]byte, size),
	}
	w.reset()
	return w
}

func (w *window) reset() {
	w.view = whole(0, w.size)
	w.end = len(w.memory.Bytes())
	w.heading = 0
	w.seen = scroll{band: w.all()}
	w.streak = 0
	w.ring = 0
	w.lanes = lanes{}
	clear(w.motion.recent[:])
	w.screens.reset()
	w.upkeep.Used()
	w.screens.upheld = w.upkeep.Keeps()
}

func (w *window) all() band { return band{0, w.size} }

func (w *window) holds(b block) bool { return b.start() >= 0 && b.end() <= w.end }

// allows reports whether the picture may lie at v.
func (w *window) allows(v view) bool {
	if !v.isSplit() {
		return w.holds(v[0])
	}
	return w.maySplit && v[0].to <= w.lowestCut && w.holds(v[0]) && w.holds(v[1]) && !v[0].overlaps(v[1])
}

// wholeBase returns the base of the unsplit view that is nearest to the present one.
func (w *window) wholeBase() int { return min(max(w.view.baseOf(0, w.size), 0), w.end-w.size) }

// nearest returns the present view, or the nearest that is allowed.
func (w *window) nearest() view {
	if w.allows(w.view) {
		return w.view
	}
	return whole(w.wholeBase(), w.size)
}

func (w *window) move(to view) {
	w.upkeep.Used()
	w.screens.moved(w.view, to)
	w.view = to
}
