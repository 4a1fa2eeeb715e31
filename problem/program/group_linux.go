package program

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// groupAttributes also has the kernel kill the program when we die, in case the guardian dies with us.
func groupAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// groupsBelow returns the groups that descendants of a process lead.
func groupsBelow(parent int) (groups []int) {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", parent))
	for _, list := range lists {
		children, _ := os.ReadFile(list) // a thread that has ended has none
		for word := range strings.FieldsSeq(string(children)) {
			child, err := strconv.Atoi(word)
			if err != nil {
				continue
			}
			if group, _ := syscall.Getpgid(child); group == child {
				groups = append(groups, group)
			}
			groups = append(groups, groupsBelow(child)...)
		}
	}
	return groups
}
