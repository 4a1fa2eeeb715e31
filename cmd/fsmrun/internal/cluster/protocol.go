// Package cluster sends a run's evaluations to workers over NATS JetStream.
//
// A problem has one work-queue stream of points, which all its runs and workers share. Each run has a stream of
// answers. Both hold at most one message for a point, so anything may be sent again whenever there is doubt.
//
// In protocol 2 a point is its values as little-endian float64, then its repeat number and its seed as int64. An
// answer is the measurement's raw outputs in the same form, or the text of a failure, and a header with its duration.
// A label of a choice travels as its place in the list, so a problem's labels belong in its [Card].
package cluster

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/problem"
)

const (
	protocol    = 2
	subjectRoot = "fsmrun.v2."
	streamRoot  = "FSMRUN_V2_"
	// rollCallSubject is the same in every protocol, so that runs and workers of different releases learn of each other.
	rollCallSubject = "fsmrun.v1.workers"
	tookHeader      = "Fsmrun-Took"
	consumerName    = "workers"
	failedHeader    = "Fsmrun-Failed"
	// againHeader marks a point that may have been answered already.
	againHeader = "Fsmrun-Again"

	identityLength = 20 // of the part of a problem's identity that names its subjects
	keyBytes       = 16
	longestFailure = 16 << 10
	// keptAnswers bounds a run's stream. Only answers to points in flight are ever needed.
	keptAnswers = 100_000
	// maxSlots is how many slots of all workers together may wait for a point.
	maxSlots = 1 << 16
)

// claimTime is how long a worker may be silent before its points are handed on. All other waits are shares of it,
// so that tests can shorten them together.
type claimTime time.Duration

var pace = claimTime(7 * time.Second)

func (c claimTime) heartbeat() time.Duration { return time.Duration(c) / 5 }
func (c claimTime) recheck() time.Duration   { return time.Duration(c) / 3 }
func (c claimTime) settle() time.Duration    { return time.Duration(c) / 7 }
func (c claimTime) pause() time.Duration     { return time.Duration(c) / 28 }

// Card describes a problem. Runs and workers compare cards to explain why they do not match.
type Card struct {
	Protocol  int    `json:"protocol"` // absent in protocol 1
	Identity  string `json:"identity"`
	Name      string `json:"name"`
	Variables int    `json:"variables"`
	Outputs   int    `json:"outputs"`
	Revision  string `json:"revision"` // of the program's file
}

// CardOf describes a problem that has a black box.
func CardOf(p *problem.Problem) (Card, error) {
	space, _, err := p.Space()
	if err != nil {
		return Card{}, err
	}
	_, revision := p.Program.Revision()
	// Outputs may be read by their names, so both sides must have the same names in the same order.
	text := fmt.Appendf(nil, "%d %s %q", protocol, p.MeasurementIdentity(), p.BlackBox.Split().Outputs)
	for i, d := range space.Domains {
		if d.Choices != nil {
			text = fmt.Appendf(text, " %d %q", i, d.Choices)
		}
	}
	identity := sha256.Sum256(text)
	return Card{protocol, hex.EncodeToString(identity[:]), cmp.Or(p.Name, "unnamed"), len(space.Start), p.BlackBox.RawOutputs(), revision}, nil
}

// names makes the names of a problem's subjects and streams.
type names string

func namesOf(card Card) names { return names(card.Identity[:identityLength]) }

func (n names) subject(tokens ...string) string {
	return subjectRoot + string(n) + "." + strings.Join(tokens, ".")
}

func (n names) point(run, key string) string  { return n.subject("point", run, key) }
func (n names) answer(run, key string) string { return n.subject("run", run, "answer", key) }

// trial is where a worker records that it is about to evaluate a suspect point alone.
func (n names) trial(run, key string) string { return n.subject("run", run, "trial", key) }

// holder is where the worker that is evaluating a point replies.
func (n names) holder(run, key string) string { return n.subject("holder", run, key) }

// alive is where a run replies, and over is where it says that it needs no more answers.
func (n names) alive(run string) string { return n.subject("alive", run) }
func (n names) over(run string) string  { return n.subject("over", run) }

func (n names) queueStream() string            { return streamRoot + string(n) }
func (n names) answerStream(run string) string { return n.queueStream() + "_" + run }

func (n names) queueConfig() jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name: n.queueStream(), Subjects: []string{n.point("*", "*")}, Retention: jetstream.WorkQueuePolicy,
		MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
	}
}

func (n names) answerConfig(run string) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name: n.answerStream(run), Subjects: []string{n.subject("run", run, "*", "*")},
		MaxMsgsPerSubject: 1, MaxMsgs: keptAnswers,
	}
}

func consumerConfig() jetstream.ConsumerConfig {
	return jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: time.Duration(pace),
		MaxAckPending: -1, MaxWaiting: maxSlots,
	}
}

// lastTokens returns the last two tokens of a subject.
func lastTokens(subject string) (secondLast, last string) {
	tokens := strings.Split("."+subject, ".")
	return tokens[len(tokens)-2], tokens[len(tokens)-1]
}

func keyOf(point []byte) string {
	sum := sha256.Sum256(point)
	return hex.EncodeToString(sum[:keyBytes])
}

const numberBytes = 8

func encode(values []float64) []byte {
	data := make([]byte, 0, numberBytes*len(values))
	for _, v := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	return data
}

func decode(data []byte, values []float64) (fits bool) {
	if len(data) != numberBytes*len(values) {
		return false
	}
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[numberBytes*i:]))
	}
	return true
}

// callBytes is the room that a point has for its repeat number and its seed.
const callBytes = 2 * numberBytes

func encodePoint(x []float64, call *problem.Call) []byte {
	data := binary.LittleEndian.AppendUint64(encode(x), uint64(call.Repeat))
	return binary.LittleEndian.AppendUint64(data, uint64(call.Seed))
}

func decodePoint(data []byte, x []float64) (call problem.Call, fits bool) {
	end := len(data) - callBytes
	if end < 0 || !decode(data[:end], x) {
		return call, false
	}
	call.Repeat = int(binary.LittleEndian.Uint64(data[end:]))
	call.Seed = int64(binary.LittleEndian.Uint64(data[end+numberBytes:]))
	return call, true
}

func pointMessage(subject string, point []byte, again bool) *nats.Msg {
	message := &nats.Msg{Subject: subject, Data: point}
	if again {
		message.Header = nats.Header{againHeader: {"true"}}
	}
	return message
}

// answer is a point's outputs, or the text of its failure.
type answer struct {
	data   []byte
	failed bool
	took   time.Duration
}

func failedAnswer(text string) answer {
	return answer{data: []byte(text[:min(len(text), longestFailure)]), failed: true}
}

func answerIn(header nats.Header, data []byte) answer {
	took, _ := time.ParseDuration(header.Get(tookHeader)) // without it, the run's own clock will do
	return answer{data, header.Get(failedHeader) != "", took}
}

func (a answer) message(subject string) *nats.Msg {
	message := &nats.Msg{Subject: subject, Data: a.data, Header: nats.Header{tookHeader: {a.took.String()}}}
	if a.failed {
		message.Header.Set(failedHeader, "true")
	}
	return message
}

func (a answer) into(y []float64) error {
	if a.failed {
		return errors.New(show.Lines(string(a.data[:min(len(a.data), longestFailure)])))
	}
	if !decode(a.data, y) {
		return errors.New("a worker's answer has the wrong number of values")
	}
	return nil
}
