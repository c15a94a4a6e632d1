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
	maxUpperSize int  // the most bytes of the upper one
	scrollUnsent bool // the chip may not have view
	upkeep       plan.Upkeep

	finder   *plan.Finder
	motion   motion
	estimate scrollEstimate
	screens  screenCache
	slides   slideCache
	splitBuf []byte // room for what a split screen shows

	direction  int    // the sign of the last scroll that the window made, or 0
	lastScroll scroll // the last that the picture made
	streak     int    // how many large changes in a row were scrolls of that band, that way
	ringSize   int    // the bytes after which a scroll wraps round
}

func newWindow(planner *plan.Planner, memory *plan.Page, stride, size int) window {
	w := window{
		planner: planner, memory: memory, stride: stride, size: size, finder: plan.NewFinder(memory, stride, size),
		motion: newMotion(stride, size/stride), estimate: newScrollEstimate(stride, size/stride), screens: newScreenCache(size), splitBuf: make([]byte, size),
	}
	w.reset()
	return w
}

func (w *window) reset() {
	w.view = unsplitView(0, w.size)
	w.end = len(w.memory.Bytes())
	w.direction = 0
	w.lastScroll = scroll{band: w.wholeBand()}
	w.streak = 0
	w.ringSize = 0
	w.slides = slideCache{}
	clear(w.motion.recent[:])
	w.screens.reset()
	w.upkeep.Used()
	w.screens.repairKeepsHidden = w.upkeep.Keeps()
}

func (w *window) wholeBand() band { return band{0, w.size} }

func (w *window) fits(b block) bool { return b.start() >= 0 && b.end() <= w.end }

// allows reports whether the picture may lie at v.
func (w *window) allows(v view) bool {
	if !v.isSplit() {
		return w.fits(v[0])
	}
	return w.maySplit && v[0].to <= w.maxUpperSize && w.fits(v[0]) && w.fits(v[1]) && !v[0].overlaps(v[1])
}

// unsplitBase returns the base of the unsplit view that is nearest to the present one.
func (w *window) unsplitBase() int { return min(max(w.view.baseOf(0, w.size), 0), w.end-w.size) }

// nearestAllowed returns the present view, or the nearest that is allowed.
func (w *window) nearestAllowed() view {
	if w.allows(w.view) {
		return w.view
	}
	return unsplitView(w.unsplitBase(), w.size)
}

func (w *window) move(to view) {
	w.upkeep.Used()
	w.screens.recordMove(w.view, to)
	w.view = to
}
