package support

import (
	"embed"
	"io/fs"
)

//go:embed include/*.h
var headers embed.FS

// Headers returns the freestanding C headers, such as stddef.h.
func Headers() fs.FS {
	dir, _ := fs.Sub(headers, "include") // fails only for a malformed name
	return dir
}
