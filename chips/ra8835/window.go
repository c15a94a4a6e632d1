package ra8835

import "raiofb/chips/internal/plan"

// window tracks where in display memory the picture lies, and holds the state from which that
// place is chosen for each frame. No block of it passes the end of the memory.
//
// Pointing the chip at other memory takes only a SCROLL command. So each frame is drawn where
// memory is already most like it. search.go compares the candidates, which are:
//
//   - the current view;
//   - the view that follows a scroll (motion.go, band.go), or one from which the scroll has
//     space to continue (relocate.go);
//   - a copy of a band that slides sideways by dots (slide.go);
//   - an earlier screen that is still in memory, or free memory for a new one (screens.go);
//   - any other memory that resembles the frame (plan.Finder).
type window struct {
	planner      *plan.Planner
	memory       *plan.Page
	stride, size int // the bytes of a row, and of the picture
	view         view
	end          int  // the end of the memory that the picture may use
	maySplit     bool // the view may have two blocks
	maxUpperSize int  // the most bytes that the upper of two blocks can have
	scrollUnsent bool // SCROLL has failed or is still to be sent, so the chip may show another view
	hiddenPolicy plan.HiddenPolicy

	finder   *plan.Finder
	motion   motion
	estimate scrollEstimate
	screens  screenCache
	slides   slideCache
	splitBuf []byte // scratch space for the picture that a split view shows

	direction  int    // the sign of the last scroll that the window followed, or 0
	lastScroll scroll // the last scroll that was detected in the picture
	streak     int    // how many large changes in a row scrolled that band in that direction
	ringSize   int    // the bytes after which a scroll wraps round to the start of memory
}

func newWindow(planner *plan.Planner, memory *plan.Page, stride, size int) window {
	w := window{
		planner: planner, memory: memory, stride: stride, size: size,
		finder:   plan.NewFinder(memory, stride, size),
		motion:   newMotion(stride, size/stride),
		estimate: newScrollEstimate(stride, size/stride),
		screens:  newScreenCache(size),
		splitBuf: make([]byte, size),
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
	w.hiddenPolicy.Used()
	w.screens.repairKeepsHidden = w.hiddenPolicy.Keeps()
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

// unsplitBase returns the base of the unsplit view that is nearest to the current view.
func (w *window) unsplitBase() int { return min(max(w.view.baseOf(0, w.size), 0), w.end-w.size) }

// nearestAllowed returns the current view if it is allowed, or else the nearest unsplit one.
func (w *window) nearestAllowed() view {
	if w.allows(w.view) {
		return w.view
	}
	return unsplitView(w.unsplitBase(), w.size)
}

func (w *window) move(to view) {
	w.hiddenPolicy.Used()
	w.screens.recordMove(w.view, to)
	w.view = to
}
