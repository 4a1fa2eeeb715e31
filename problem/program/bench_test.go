//go:build unix

package program

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os/exec"
	"testing"
	"time"
)

const benchLine = "0.3333333333333333 -1.2\n"

// compare times an evaluation and the bare operation in turn, so that both meet the same load, and reports the ratio.
func compare(b *testing.B, input string, bare func() error) {
	r := shell(b, input, "", 2, func(s *spec) { s.Command = []string{"cat"} })
	x := []float64{1.0 / 3, -1.2}
	y := make([]float64, 2)
	var ours, theirs time.Duration
	for b.Loop() {
		began := time.Now()
		err := r.Run(b.Context(), x, y)
		between := time.Now()
		if err = errors.Join(err, bare()); err != nil {
			b.Fatal(err)
		}
		ours = ours + between.Sub(began)
		theirs = theirs + time.Since(between)
	}
	b.ReportMetric(float64(ours)/float64(b.N), "ns/op")
	b.ReportMetric(float64(theirs)/float64(b.N), "bare-ns/op")
	b.ReportMetric(float64(ours)/float64(theirs), "times-bare")
}

func BenchmarkStdin(b *testing.B) {
	path, err := exec.LookPath("cat")
	if err != nil {
		b.Fatal(err)
	}
	compare(b, inputStdin, func() error {
		return (&exec.Cmd{Path: path, Stdin: bytes.NewBufferString(benchLine), Stdout: new(bytes.Buffer)}).Run()
	})
}

func BenchmarkStream(b *testing.B) {
	cat := exec.Command("cat")
	in, inErr := cat.StdinPipe()
	out, outErr := cat.StdoutPipe()
	if err := errors.Join(inErr, outErr, cat.Start()); err != nil {
		b.Fatal(err)
	}
	answers := bufio.NewReader(out)
	compare(b, inputStream, func() error {
		_, writeErr := io.WriteString(in, benchLine)
		_, readErr := answers.ReadSlice('\n')
		return errors.Join(writeErr, readErr)
	})
	if err := errors.Join(in.Close(), cat.Wait()); err != nil {
		b.Fatal(err)
	}
}
