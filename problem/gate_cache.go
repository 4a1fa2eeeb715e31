package problem

import (
	"encoding/binary"
	"math"
)

// cache holds outputs by point, and none for a point that failed. A nil cache remembers nothing.
type cache struct {
	outputs map[string][]float64
	key     []byte
}

func (c *cache) remember(x, outputs []float64) {
	if c == nil {
		return
	}
	if c.outputs == nil {
		c.outputs = map[string][]float64{}
	}
	c.outputs[string(c.keyOf(x))] = append([]float64(nil), outputs...)
}

func (c *cache) recall(x []float64) (outputs []float64, known bool) {
	if c != nil {
		outputs, known = c.outputs[string(c.keyOf(x))]
	}
	return outputs, known
}

func (c *cache) keyOf(x []float64) []byte {
	c.key = c.key[:0]
	for _, v := range x {
		c.key = binary.LittleEndian.AppendUint64(c.key, math.Float64bits(v))
	}
	return c.key
}
