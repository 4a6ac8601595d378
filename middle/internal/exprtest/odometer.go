package exprtest

import "slices"

// An odometer goes through all the ways to make a series of named choices.
type odometer struct {
	wheels []wheel
}

type wheel struct {
	name     string
	at, size int
}

// choose returns a number below size: the same for one name, until the next turn.
func (o *odometer) choose(name string, size int) int {
	if i := slices.IndexFunc(o.wheels, func(w wheel) bool { return w.name == name }); i >= 0 {
		return o.wheels[i].at
	}
	o.wheels = append(o.wheels, wheel{name: name, size: size})
	return 0
}

// turn reports whether there is another way.
func (o *odometer) turn() bool {
	for ; len(o.wheels) > 0; o.wheels = o.wheels[:len(o.wheels)-1] {
		if last := &o.wheels[len(o.wheels)-1]; last.at+1 < last.size {
			last.at++
			return true
		}
	}
	return false
}
