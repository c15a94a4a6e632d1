package ra8835

import (
	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

// SetLayer implements [chips.Mixer]. It mixes b with the picture, in place of any message.
// Both layers are then graphics (§6-3-5-2).
func (d *Driver) SetLayer(b *chips.Bitmap, mix chips.Mix, pause func() error) error {
	if err := plan.CheckSize(b, d.panel.Width, d.panel.Height); err != nil {
		return err
	}
	if err := d.checkAwake(); err != nil {
		return err
	}
	if err := d.text().CheckMix(mix); err != nil {
		return err
	}
	if d.effects.Invert {
		return d.refuseLayerInUse()
	}
	o := overlay{graphics: true, mix: ovlayMix(mix), alone: mix == chips.Alone}
	d.allocate(&o, b.Pix)
	if o.evictsPicture {
		return chips.Refusef("the %s has no room for a second picture in %d KB of display memory; if the module has more, set memory in [panel]",
			d.panel.Chip.Name, d.scan.memory>>10)
	}
	d.hasMessage = true
	return d.replaceOverlay(o, pause)
}

// replaceOverlay shows o, after removing the old overlay if one is text and the other
// graphics. They share memory, so text would otherwise be seen as dots for a moment, or dots
// as text.
func (d *Driver) replaceOverlay(o overlay, pause func() error) error {
	if d.overlay.shown() && d.overlay.graphics != o.graphics {
		if err := d.showOverlay(overlay{}, pause); err != nil {
			return err
		}
	}
	return d.showOverlay(o, pause)
}

// ovlayMix returns MX of OVLAY.
func ovlayMix(mix chips.Mix) byte {
	switch mix {
	case chips.Xor:
		return ovlayXor
	case chips.And:
		return ovlayAnd
	}
	return ovlayOr
}
