// Package counter holds the source of the QEMU plugin that counts what a
// program executes. The source documents its arguments and its output.
package counter

import _ "embed" // for the source

// Source is the plugin in C. Build it as a shared library for the host, with
// PLUGIN_API defined as a version of the plugin interface that QEMU accepts.
//
//go:embed plugin/counter.c
var Source string
