package ra8835

// paint brings the picture's layer up to date. It writes the hidden parts of the new view
// before the window moves, and the rest afterwards, so that new content is never seen in the
// wrong place.
func (d *Driver) paint(pause func() error) error {
	if d.overlay.evictsPicture {
		return nil
	}
	want := d.picture
	if len(d.overlay.boxes) != 0 {
		want = d.withBoxes
		d.overlay.addBoxes(want, d.picture, d.scan.stride)
	}
	w := &d.window
	to := w.view
	if !d.isOverridden(cmdScroll) || !w.allows(to) {
		to = w.choose(want, 1+d.startParams())
	}
	if to != w.view || w.scrollUnsent {
		for _, b := range to {
			hidden := w.view.hiddenParts(b)
			if err := d.update(hidden[:], want, pause); err != nil {
				return err
			}
		}
		if err := d.moveWindow(to, pause); err != nil {
			return err
		}
	}
	return d.update(to[:], want, pause)
}

func (d *Driver) update(blocks []block, want []byte, pause func() error) error {
	for _, b := range blocks {
		if b.size() == 0 {
			continue
		}
		if err := d.planner.Update(d.memory, b.start(), b.slice(want), pause); err != nil {
			return err
		}
	}
	return nil
}

// moveWindow sends as many parameters of SCROLL as it takes to show next. Any pause comes
// before the command.
func (d *Driver) moveWindow(next view, pause func() error) error {
	w := &d.window
	from, to := d.chipView(w.view), d.chipView(next)
	n := d.startParams()
	if from.isSplit() || to.isSplit() {
		n = max(n, sl1Params)
	}
	if w.scrollUnsent && d.panel.SplitScreen || from.isSplit() && to.isSplit() && from[1].start() != to[1].start() {
		n = splitParams
	}
	splits := to.isSplit() && !from.isSplit()
	cycles := 1 + n
	if splits {
		cycles += 1 + splitParams
	}
	if err := d.planner.Reserve(cycles, pause); err != nil {
		return err
	}
	if splits {
		if err := d.prepareSplit(to[1]); err != nil {
			return err
		}
	}
	w.move(next)
	return d.sendScroll(n)
}

// prepareSplit sets SAD3 while block 3 is not yet shown. SAD3 follows SL1 in SCROLL, so with a
// single command the lower block would briefly show the wrong memory.
func (d *Driver) prepareSplit(lower block) error {
	params := d.scroll()
	params[splitParams-2], params[splitParams-1] = byte(lower.start()), byte(lower.start()>>8)
	return d.link.command(cmdScroll, params[:splitParams]...)
}

// maySplit reports whether the picture may have two blocks. Overrides forbid that, since they
// may hide block 3 or give it another use. The exception is while SCROLL is overridden, when
// the picture stays in the view that it has.
func (d *Driver) maySplit() bool {
	return d.usesBlock3() && (len(d.overrides) == 0 || d.isOverridden(cmdScroll))
}

// unsplit redraws a split picture as one block. The view is unsplit afterwards even if drawing
// fails.
func (d *Driver) unsplit(pause func() error) error {
	w := &d.window
	w.maySplit = false
	if !w.view.isSplit() {
		return nil
	}
	err := d.paint(pause)
	if w.view.isSplit() {
		w.move(w.nearestAllowed())
		w.scrollUnsent = true
	}
	return err
}
