// Package profile counts how a program runs, and gives the counts to the optimizer.
//
// Both happen before any pass, so a profile serves every level. The format is
// described in docs/profiles.md.
package profile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

const (
	magic     = "hoistprf"
	version   = 1
	countSize = 8
)

var order = binary.LittleEndian

// A record is what a profile says about one function.
type record struct {
	checksum uint64
	counts   []uint64
}

// header returns all that precedes the counts.
func header(layouts []*layout) []byte {
	data := order.AppendUint32([]byte(magic), version)
	data = order.AppendUint32(data, uint32(len(layouts)))
	for _, l := range layouts {
		data = order.AppendUint64(data, l.checksum())
		data = order.AppendUint32(data, uint32(l.counters()))
		data = append(append(data, l.name...), 0)
	}
	return order.AppendUint32(data, crc32.ChecksumIEEE(data))
}

// A reader gives zeros past the end of its data.
type reader struct {
	rest  []byte
	short bool
}

func (r *reader) take(n int) []byte {
	if n > len(r.rest) {
		r.rest, r.short = nil, true
		return make([]byte, n)
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) uint32() uint32 { return order.Uint32(r.take(4)) }

func (r *reader) uint64() uint64 { return order.Uint64(r.take(8)) }

func (r *reader) name() string {
	name, _, _ := bytes.Cut(r.rest, []byte{0})
	r.take(len(name) + 1)
	return string(name)
}

// decode returns the records, by the names of their functions.
func decode(data []byte) (map[string]record, error) {
	r := &reader{rest: data}
	if string(r.take(len(magic))) != magic {
		return nil, errors.New("the profile is damaged, or is none of hoist's")
	}
	if v := r.uint32(); v != version && !r.short {
		return nil, fmt.Errorf("the profile has version %d, and this hoist reads version %d", v, version)
	}
	type entry struct {
		checksum uint64
		counters uint32
		name     string
	}
	var entries []entry
	for left := r.uint32(); left > 0 && !r.short; left-- {
		entries = append(entries, entry{r.uint64(), r.uint32(), r.name()})
	}
	if sum := crc32.ChecksumIEEE(data[:len(data)-len(r.rest)]); r.uint32() != sum && !r.short {
		return nil, errors.New("the profile is damaged: its list of functions fails its check")
	}
	records, hash := map[string]record{}, uint64(1)
	for _, e := range entries {
		var counts []uint64
		for i := uint32(0); i < e.counters && !r.short; i++ {
			counts = append(counts, r.uint64())
			hash = hash*31 + counts[i]
		}
		records[e.name] = record{e.checksum, counts}
	}
	switch check := r.uint64(); {
	case r.short:
		return nil, errors.New("the profile is damaged: it is cut short")
	case check != hash || len(r.rest) > 0:
		return nil, errors.New("the profile is damaged: its counts fail their check")
	}
	return records, nil
}
