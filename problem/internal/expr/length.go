package expr

import "strings"

// isLength reports whether n, which is not yet bound, is a call of len.
func isLength(n *node) bool { return n.kind == callNode && strings.EqualFold(n.text, "len") }

// bindLength makes len(t) a number, and len(A[i]) an element of the list of the lengths of A's rows.
func (m *Model) bindLength(n *node, loops []*loop) {
	m.refuseHiddenFunction(n)
	if len(n.args) != 1 || n.args[0].kind != nameNode && n.args[0].kind != indexNode {
		fail(n.offset, "len takes the name of a list, as in len(t), or a row of one, as in len(A[1])")
	}
	list := n.args[0]
	found := m.findArray(list, loops)
	if len(list.args) >= found.rank() {
		fail(list.offset, "len takes a list, but this is one number of %s", list.text)
	}
	n.args = list.args
	n.text = list.text
	n.kind = numberNode
	switch {
	case found.data == nil:
		n.value = float64(found.count)
	case len(n.args) == 0:
		n.value = float64(found.data.length())
	default:
		n.kind = indexNode
		n.array = &array{data: new(found.data.lengths(len(n.args)))}
	}
}

// lengths returns data of the given rank, whose elements are the lengths of the lists that so many indices lead to.
func (d *Data) lengths(rank int) Data {
	lengths := Data{Rank: rank}
	for i := range d.Rows {
		if rank == 1 {
			lengths.Values = append(lengths.Values, float64(d.Rows[i].length()))
		} else {
			lengths.Rows = append(lengths.Rows, d.Rows[i].lengths(rank-1))
		}
	}
	return lengths
}
