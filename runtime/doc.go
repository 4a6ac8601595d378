// Package support holds what hoist ships for the programs that it compiles.
package support
