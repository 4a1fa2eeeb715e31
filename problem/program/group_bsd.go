//go:build unix && !linux

package program

import "syscall"

func groupAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// groupsBelow finds none, because these systems have no list of a process's children.
func groupsBelow(int) []int { return nil }
