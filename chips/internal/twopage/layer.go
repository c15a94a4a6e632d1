package twopage

import (
	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

// SetLayer implements chips.Mixer.
func (d *Driver) SetLayer(b *chips.Bitmap, mix chips.Mix, pause func() error) error {
	if err := d.checkLayer(b, mix); err != nil {
		return err
	}
	// A message is hidden first. An earlier layer stays, so that only what differs changes.
	if d.message != nil && !d.message.isLayer {
		d.message = nil
		d.verifyAndRestore()
	}
	d.link.pause = pause
	d.flipScan(Flip{})
	d.mode.Flip = Flip{} // even if the pause has failed
	d.budgetReads(d.mem.pages[1-d.front].Changed(0, b.Pix))
	d.beginDrawing()
	d.mem.update(1-d.front, b.Pix)
	if d.link.abortErr() == nil {
		d.message = &message{isLayer: true, mix: mix}
	}
	d.restoreState()
	return d.finish()
}

func (d *Driver) checkLayer(b *chips.Bitmap, mix chips.Mix) error {
	if err := plan.CheckSize(b, d.panel.Width, d.panel.Height); err != nil {
		return err
	}
	if err := d.ready(); err != nil {
		return err
	}
	chip := d.abilities()
	if !d.hasSpare() {
		return chips.Refusef("the %s has no spare layer on which to mix a picture", chip.Name)
	}
	return chip.CheckMix(mix)
}
