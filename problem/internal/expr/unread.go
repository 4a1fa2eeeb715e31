package expr

import "slices"

// noteRead marks the row of data that an index node reads, or all rows where its first index is not cheap to know.
func (c *checker) noteRead(n *node) {
	data := n.array.data
	read, isTracked := c.read[data]
	if !isTracked {
		return
	}
	if !isCheap(n.args[0]) {
		delete(c.read, data)
	} else if i, ok := position(n.args[0].eval(c.memory), len(read)); ok {
		read[i] = true
	}
}

// Unread returns how many rows of the named list no expression can read, and the first of them, counted from 1.
func (m *Model) Unread(name string) (count, first int) {
	read := m.checker.read[m.symbols[name].data]
	from := slices.Index(read, true)
	last := len(read) - 1
	for last >= 0 && !read[last] {
		last--
	}
	onlyEndsTried := m.checker.operations > maxChecked
	for i, isRead := range slices.Backward(read) {
		untried := onlyEndsTried && from < i && i < last
		if !isRead && !untried {
			count++
			first = i + 1
		}
	}
	return count, first
}

// Defines reports whether the name is one of the problem's own.
func (m *Model) Defines(name string) bool {
	_, defined := m.symbols[name]
	return defined
}
