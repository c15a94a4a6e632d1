package mask

// Around reads a mask at the pixels of a part, and at those next to them.
type Around struct{ before, taller, after []uint32 }

// Around returns m in and around the part.
func (p Part) Around(m *Mask) Around {
	return Around{p.Moved(-1, 0).Of(m), p.Taller(1).Of(m), p.Moved(1, 0).Of(m)}
}

// At returns the i'th row of the part.
func (a *Around) At(i int) uint32 { return a.taller[i+1] }

// Above returns the pixels above those of the i'th row.
func (a *Around) Above(i int) uint32 { return a.taller[i] }

// Below returns the pixels below those of the i'th row.
func (a *Around) Below(i int) uint32 { return a.taller[i+2] }

// Left returns the pixels to the left of those of the i'th row.
func (a *Around) Left(i int) uint32 { return a.taller[i+1]>>1 | a.before[i]<<31 }

// Right returns the pixels to the right of those of the i'th row.
func (a *Around) Right(i int) uint32 { return a.taller[i+1]<<1 | a.after[i]>>31 }

// Neighbours returns the pixels in row y of a strip that have a set pixel of m, other than
// themselves, within the given distances across and down.
func (m *Mask) Neighbours(strip, y, across, down int) uint32 {
	var before, others, after uint32
	for row := y - down; row <= y+down; row++ {
		before |= m.Word(strip-1, row)
		after |= m.Word(strip+1, row)
		if row != y {
			others |= m.Word(strip, row)
		}
	}
	word := others | m.Word(strip, y)
	for by := 1; by <= across; by++ {
		others |= word>>by | before<<(32-by) | word<<by | after>>(32-by)
	}
	return others
}
