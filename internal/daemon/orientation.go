package daemon

import (
	"fmt"

	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/driver"
	"raiofb/internal/mono"
)

// orientationWarning returns a warning, with the reason, if what the chip draws for a request
// will not follow the picture's rotation and mirroring. It returns "" if the result is
// upright.
func orientationWarning(cfg *config.Config, r control.Request) string {
	var subject string
	switch {
	case r.Op == control.OpMessage && r.Message != nil:
		subject = "the message will not be upright"
	case r.Op == control.OpEffects && (r.Effects.Scroll != "" || !r.Effects.Area.Empty()):
		subject = "the direction and the area will not be upright, but those of the unturned glass"
	case r.Op == control.OpIcon:
		subject = "the icons will not be upright, but counted along the unturned glass"
	default:
		return ""
	}
	o := cfg.Picture
	chip := cfg.Panel.Chip
	flipX, flipY := o.Flips()
	family, _ := driver.For(chip) // a config that has loaded has a driver
	switch {
	case o.Rotate == 90 && o.Mirror == mono.NoMirror && r.Op == control.OpMessage && r.Message.Rotate:
		return ""
	case o.Rotate%180 != 0:
		return fmt.Sprintf("%s: the %s cannot follow rotate = %d", subject, chip.Name, o.Rotate)
	case !flipX && !flipY:
		return ""
	case !chip.TurnsScan:
		return fmt.Sprintf("%s: the %s cannot turn its scan to follow rotate and mirror", subject, chip.Name)
	case !cfg.Panel.FlipX && !cfg.Panel.FlipY:
		return subject + ": the config has turn_scan = false"
	case r.Op == control.OpMessage && !family.FlipsMessages(cfg.Panel):
		return fmt.Sprintf("%s: the %s cannot turn its scan across this glass's two pages", subject, chip.Name)
	}
	return ""
}
