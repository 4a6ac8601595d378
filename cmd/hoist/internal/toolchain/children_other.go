//go:build !unix

package toolchain

import "os/exec"

// killChildrenToo can do nothing without process groups. The children end when their pipes close.
func killChildrenToo(*exec.Cmd) {}
