package main

import (
	"fmt"

	"raiofb/chips"
	"raiofb/tests/workloads"
)

func cycles(r *report) error {
	all, peers, err := workloads.Recordings()
	if err != nil {
		return err
	}
	spec, err := workloads.Spec("ra8835a", 320, 240)
	if err != nil {
		return err
	}
	if err := againstPeers(r, spec, all, peers); err != nil {
		return err
	}
	if err := generated(r, spec); err != nil {
		return err
	}
	for _, chip := range []string{"ra8806", "ra8803", "ra8816"} {
		if err := againstDiff(r, chip, all); err != nil {
			return err
		}
	}
	return nil
}

func againstPeers(r *report, spec chips.Panel, all []workloads.Recording, peers []string) error {
	r.table("RA8835A, 320x240, 32 KB: cycles for all frames but the first",
		join([]any{"workload"}, peers, "row diff", "raiofb", "of best other", "limit")...)
	var ratios []float64
	for _, w := range all {
		delta, err := w.Frames.Play(spec)
		if err != nil {
			return fmt.Errorf("%s: %w", w.Name, err)
		}
		ratio := float64(delta.Writes) / float64(w.BestPeer())
		ratios = append(ratios, ratio)
		r.row(join([]any{w.Name}, w.Peers, w.Frames.RowDiff(chips.RA8835), delta.Writes, ratio, within(r, delta.Writes, w.Cap))...)
	}
	mean := workloads.Mean(ratios)
	r.row(join([]any{"geometric mean"}, make([]string, len(peers)+2), mean, within(r, mean, workloads.PeerLimit))...)
	return nil
}

func join[T any](cells []any, middle []T, last ...any) []any {
	for _, c := range middle {
		cells = append(cells, c)
	}
	return append(cells, last...)
}

// compare prints a row of cycles against a plain row-run diff, and returns the ratio.
func compare(r *report, spec chips.Panel, w workloads.Named, limit float64) (float64, error) {
	delta, err := w.Frames.Play(spec)
	if err != nil {
		return 0, fmt.Errorf("%s on the %s: %w", w.Name, spec.Chip.Name, err)
	}
	plain := w.Frames.RowDiff(spec.Chip.Family)
	ratio := float64(delta.Writes) / float64(plain)
	verdict := ""
	if limit != 0 {
		verdict = within(r, ratio, limit)
	}
	r.row(w.Name, plain, delta.Writes, ratio, verdict)
	return ratio, nil
}

func generated(r *report, spec chips.Panel) error {
	g, err := workloads.NewGenerator(spec.Width, spec.Height, 2024)
	if err != nil {
		return err
	}
	r.table("RA8835A, generated content", "kind", "row diff", "raiofb", "ratio", "limit")
	var ratios []float64
	for _, kind := range g.Kinds() {
		ratio, err := compare(r, spec, kind, 1)
		if err != nil {
			return err
		}
		ratios = append(ratios, ratio)
	}
	mean := workloads.Mean(ratios)
	r.row("geometric mean", "", "", mean, within(r, mean, workloads.PeerLimit))
	_, err = compare(r, spec, workloads.Named{Name: "2,000 lines of console", Frames: g.LongScroll()}, workloads.ScrollLimit)
	return err
}

func againstDiff(r *report, chip string, all []workloads.Recording) error {
	v, err := chips.Lookup(chip)
	if err != nil {
		return err
	}
	spec, err := workloads.Spec(chip, v.MaxWidth, v.MaxHeight)
	if err != nil {
		return err
	}
	r.table(fmt.Sprintf("%s, the top left %dx%d of each workload", chip, spec.Width, spec.Height), "workload", "row diff", "raiofb", "ratio", "limit")
	var ratios []float64
	for _, w := range all {
		frames := w.Frames.Crop(spec.Width, spec.Height)
		if frames.RowDiff(v.Family) == 0 {
			continue // nothing happens in that corner
		}
		ratio, err := compare(r, spec, workloads.Named{Name: w.Name, Frames: frames}, 0)
		if err != nil {
			return err
		}
		ratios = append(ratios, ratio)
	}
	mean := workloads.Mean(ratios)
	verdict := ""
	if v.TwoPages {
		verdict = within(r, mean, workloads.TwoPageLimit)
	}
	r.row("geometric mean", "", "", mean, verdict)
	return nil
}
