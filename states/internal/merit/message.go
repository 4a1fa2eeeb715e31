package merit

import "fmt"

// What the default machine and its models tell the user when they end in these ways.
const (
	UnboundedMessage = "the objective keeps improving without limit; a bound or a constraint may be missing"
	AtWallMessage    = "the answer is at the edge of a region in which evaluations fail"
)

// NoiseMessage tells the user what the noise means for the answer.
func (m *Merit) NoiseMessage() string {
	switch {
	case m.Noise == 0:
		return "the constraints look noisy, so the answer may meet them only by chance"
	case m.Terraced:
		return fmt.Sprintf("the objective is flat around the answer, and the least change seen nearby is %.1g", 2*m.Noise)
	}
	return fmt.Sprintf("the objective looks noisy at about %.1g, so digits below that mean nothing", m.Noise)
}
