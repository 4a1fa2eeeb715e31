package machines

import "fmt"

// contain, when deferred, turns a panic in a caller's machine, recorder or observer into an error.
func contain(err *error, doing string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s: panic: %v", doing, cause)
	}
}
