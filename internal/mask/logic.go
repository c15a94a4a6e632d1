package mask

// And returns the pixels that are in both masks.
func (m *Mask) And(other *Mask) *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		a, b := part.Of(m)[:len(out)], part.Of(other)[:len(out)]
		for y := range out {
			out[y] = a[y] & b[y]
		}
	}, m.Needs(0, 0), other.Needs(0, 0))
}

// Or returns the pixels that are in either mask.
func (m *Mask) Or(other *Mask) *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		a, b := part.Of(m)[:len(out)], part.Of(other)[:len(out)]
		if !m.maybeSet {
			a, b = b, a
		}
		if !m.maybeSet || !other.maybeSet {
			copy(out, a)
			return
		}
		for y := range out {
			out[y] = a[y] | b[y]
		}
	}, Input{Changed: &m.Changed, needs: m, orNeeds: other}, other.Here())
}

// Without returns the pixels of m that are not in other.
func (m *Mask) Without(other *Mask) *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		a, b := part.Of(m)[:len(out)], part.Of(other)[:len(out)]
		if !other.maybeSet {
			copy(out, a)
			return
		}
		for y := range out {
			out[y] = a[y] &^ b[y]
		}
	}, m.Needs(0, 0), other.Here())
}

// Not returns the pixels of the picture that are not in m.
func (m *Mask) Not() *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		a := part.Of(m)[:len(out)]
		for y := range out {
			out[y] = ^a[y]
		}
	}, m.Here())
}
