package compare

import (
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/measure"
	"github.com/hoistcc/hoist/middle"
)

// frames collects the sizes of stack frames. Of static functions with one name, it keeps the largest.
type frames struct {
	fromPeer bool
	mutex    sync.Mutex
	bytes    map[string]int64
}

func watchFrames(b *build.Builder) *frames {
	f := &frames{fromPeer: b.Peer != nil, bytes: map[string]int64{}}
	if f.fromPeer {
		b.Peer = b.Peer.With("-fstack-usage")
	}
	b.Probe.Tune = func(_ string, _ *middle.Options, generator *backend.Options) { generator.Frame = f.add }
	return f
}

func (f *frames) add(function string, bytes int64) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.bytes[function] = max(f.bytes[function], bytes)
}

// readStackUsage takes the lines "file:line:function\tbytes\tkind" that a peer has left beside an object.
func (f *frames) readStackUsage(object string) {
	text, _ := os.ReadFile(strings.TrimSuffix(object, ".o") + ".su") // an object that no peer made has none
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line[strings.LastIndexByte(line, ':')+1:])
		if len(fields) == 3 {
			if bytes, err := strconv.ParseInt(fields[1], 10, 64); err == nil {
				f.add(fields[0], bytes)
			}
		}
	}
}

func (f *frames) definitions(sizes measure.Size, objects []string) []Definition {
	if f.fromPeer {
		for _, object := range objects {
			f.readStackUsage(object)
		}
	}
	var list []Definition
	for _, name := range slices.Sorted(maps.Keys(sizes.Functions)) {
		d := Definition{Name: name, CodeBytes: sizes.Functions[name]}
		bytes, ok := f.bytes[name]
		if dot := strings.LastIndexByte(name, '.'); !ok && dot > 0 && f.fromPeer {
			bytes, ok = f.bytes[name[:dot]] // gcc leaves out the number of a copy
		}
		if ok {
			d.FrameBytes = &bytes
		}
		list = append(list, d)
	}
	return list
}
