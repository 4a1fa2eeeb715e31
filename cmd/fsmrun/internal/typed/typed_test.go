package typed

import (
	"testing"
	"time"
)

func TestDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90": 90 * time.Second, "1,5 min": 90 * time.Second, "2 Hours": 2 * time.Hour, "1d12h": 36 * time.Hour, "0.5 days": 12 * time.Hour,
		"250ms": 250 * time.Millisecond, "30 seconds": 30 * time.Second, "d": 0, "1:30": 0, "-1d": 0, "1e9d": 0, "nand": 0,
		"3,600": 0, "1,500 ms": 0,
	} {
		if got, err := Duration(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q: got %v and %v, want %v", text, got, err, want)
		}
	}
}
