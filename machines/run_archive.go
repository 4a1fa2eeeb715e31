package machines

import "slices"

// usesArchive is true of auto and its parts, and of a machine whose traits say so.
func (m *Machine) usesArchive() bool {
	return m.traits.UsesArchive || slices.Contains(autoChart.Declaration().Family(), m.declaration)
}
