package doctor

import (
	"fmt"

	"raiofb/internal/config"
)

// console reports which terminal has the panel's login. running is whether the daemon runs and
// its panel answers.
func (m Machine) console(cfg *config.Config, running bool) (findings []Finding) {
	if cfg.Console.Mode != config.ConsoleLogin {
		return nil
	}
	if _, err := cfg.FontFile(); err != nil {
		findings = append(findings, Finding{Fail, "font", err.Error(), "correct font in [console], or leave it out"})
	}
	switch where := m.Console(cfg.Name); {
	case where != nil && where.Front != where.TTY && cfg.Keypad != nil:
		findings = append(findings, Finding{Warn, "console", where.String(), "switch to it, or keep the keypad off a desktop as service.md shows"})
	case where != nil:
		findings = append(findings, Finding{OK, "console", where.String(), ""})
	case running:
		findings = append(findings, Finding{Fail, "console", "the daemon runs, but no terminal is on the panel",
			fmt.Sprintf("journalctl -u raiofb-console@%s says why; without the service, run sudo raiofb console --config %s", cfg.Name, cfg.Path)})
	}
	return findings
}
