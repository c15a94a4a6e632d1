package wiring

import (
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/modules"
)

// randomConfig shuffles the pins and the options of a known module.
func randomConfig(t *testing.T, random *rand.Rand) *config.Config {
	pins := random.Perm(lastHeaderLine + 1)
	all := modules.All()
	panel := fmt.Sprintf("module = %q;supply = %s", all[random.IntN(len(all))].Name, []string{"5", "5", "3.3"}[random.IntN(3)])
	keys := []string{"rs", "wr", "rd", "cs", "reset", "dir"}
	bus := "type = 8080;data = " + strings.ReplaceAll(fmt.Sprint(pins[:8]), " ", ",")
	if random.IntN(2) == 0 {
		keys[1], keys[2] = "e", "rw"
		bus = strings.Replace(bus, "8080", "6800", 1)
	}
	for i, key := range keys {
		if i < 2 || random.IntN(2) == 0 {
			bus += fmt.Sprintf(";%s = %d", key, pins[8+i])
		}
	}
	if random.IntN(2) == 0 {
		bus += fmt.Sprintf(";[backlight];pin = %d", pins[20])
	}
	return parse(t, panel, bus)
}

// column returns what each row of the printed list has under a heading.
func column(list, heading, next string) (cells []string) {
	table, _, _ := strings.Cut(list, "\n\n")
	rows := strings.Split(table, "\n")
	from := strings.Index(rows[0], heading)
	for _, row := range rows[1:] {
		row += strings.Repeat(" ", 200)
		to := len(row)
		if next != "" {
			to = strings.Index(rows[0], next)
		}
		cells = append(cells, strings.TrimSpace(row[from:to]))
	}
	return cells
}

var partPin = regexp.MustCompile(`^(U\d) pin (\d+)$`)

// The list is read back from its text, as a user would follow it.
func TestTheListAgreesWithTheConfig(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		cfg := randomConfig(t, random)
		list := Of(cfg).List()
		hosts, ins := column(list, "Header pin", "Into"), column(list, "Into", "Out of")
		outs, ends := column(list, "Out of", "Module pin"), column(list, "Module pin", "")
		signals := map[string]gpio.Signals{}
		for s, offset := range cfg.Bus.Pins {
			signals[fmt.Sprintf("%d GPIO%d", pinOf(offset), offset)] = s
		}
		wired, taken := map[int]int{}, map[string]bool{}
		for i, host := range hosts {
			number, _, _ := strings.Cut(ends[i], " ")
			pin, err := strconv.Atoi(number)
			if err != nil || strings.HasPrefix(ends[i], pullResistor) {
				pin = 0
			}
			wired[pin]++
			if !strings.Contains(host, "GPIO") {
				continue
			}
			s := signals[host]
			delete(signals, host)
			if problem := checkRow(cfg, list, s, ins[i], outs[i], pin); problem != "" || ins[i] != "" && taken[ins[i]] {
				t.Fatalf("%s: %s\n%s\n%s", host, problem, cfg, list)
			}
			taken[ins[i]] = true
		}
		for i, pin := range cfg.Module.Connector {
			if used := pin.Signal != 0 || pin.Use != modules.Unused; used != (wired[i+1] == 1) {
				t.Fatalf("pin %d of the module has %d wires\n%s", i+1, wired[i+1], list)
			}
		}
		if len(signals) != 0 {
			t.Fatalf("the list lacks %v\n%s", signals, list)
		}
	}
}

func checkRow(cfg *config.Config, list string, s gpio.Signals, in, out string, pin int) string {
	switch s {
	case 0:
		return "the config has no such line, or it is listed twice"
	case gpio.Dir, gpio.Backlight:
		if in != "U1 pin 2" && in != "Q1 gate" {
			return "it goes to " + in
		}
		return ""
	case gpio.E:
		s = gpio.RD
	case gpio.RW:
		s = gpio.WR
	}
	if pin == 0 || cfg.Module.Connector[pin-1].Signal != s {
		return "it ends at the wrong pin"
	}
	from, to := partPin.FindStringSubmatch(in), partPin.FindStringSubmatch(out)
	if from == nil || to == nil {
		if cfg.Supply == 5 {
			return "it has no buffer"
		}
		return ""
	}
	a, _ := strconv.Atoi(from[2])
	b, _ := strconv.Atoi(to[2])
	oneWay := strings.Contains(list, from[1]+": 74HCT541")
	switch {
	case from[1] != to[1], oneWay && a+b != 20, !oneWay && a+b != 24:
		return "it comes out of the wrong pin"
	case oneWay && s&gpio.Data != 0 && cfg.Bus.Reads:
		return "it is read through a one-way buffer"
	}
	return ""
}

func TestTheDrawingHasEveryWire(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 20 {
		circuit := Of(randomConfig(t, random))
		circuit.Host = `<a & "b">`
		var svg struct {
			Texts []string `xml:"text"`
		}
		if err := xml.Unmarshal([]byte(circuit.SVG()), &svg); err != nil {
			t.Fatal(err)
		}
		got := strings.Join(svg.Texts, "|")
		for _, w := range circuit.Wires {
			for _, want := range []string{w.From + "|" + pinNumber(w.Header), pinNumber(w.Pin) + "|" + w.To} {
				if !strings.Contains(got, strings.Trim(want, "|")) {
					t.Errorf("it lacks %q: %s", want, got)
				}
			}
		}
	}
}
