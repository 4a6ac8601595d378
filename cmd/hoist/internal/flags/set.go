// Package flags reads hoist's command lines, which use gcc's spelling.
package flags

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// A set is a pflag.FlagSet that also understands the ways in which gcc's flags are not POSIX.
type set struct {
	*pflag.FlagSet
	// singleDash lists the long flags that gcc writes with one dash.
	singleDash []string
	// joined lists those of them whose value may follow the name at once.
	joined []string
}

func newSet() *set {
	s := &set{FlagSet: pflag.NewFlagSet("hoist", pflag.ContinueOnError)}
	s.SetOutput(io.Discard)
	return s
}

// value defines a flag with a value. The flag has a short name if letter is not empty.
func (s *set) value(name, letter string, apply func(string) error) {
	s.FuncP(name, letter, "", apply)
}

// list defines a flag that may be given many times.
func (s *set) list(name, letter string, apply func(string)) {
	s.value(name, letter, func(value string) error { apply(value); return nil })
}

// action defines a flag with no value.
func (s *set) action(name, letter string, apply func()) {
	s.BoolFuncP(name, letter, "", func(value string) error {
		if value != "true" {
			return errors.New("it takes no value")
		}
		apply()
		return nil
	})
}

// gccAction, gccValue and gccList define long flags with one dash.
func (s *set) gccAction(name string, apply func()) {
	s.action(name, "", apply)
	s.singleDash = append(s.singleDash, name)
}

func (s *set) gccValue(name string, apply func(string) error) {
	s.value(name, "", apply)
	s.singleDash = append(s.singleDash, name)
}

func (s *set) gccList(name string, apply func(string)) {
	s.list(name, "", apply)
	s.singleDash = append(s.singleDash, name)
}

// joinedList is like gccList, for a flag whose value may follow its name at once.
func (s *set) joinedList(name string, apply func(string)) {
	s.gccList(name, apply)
	s.joined = append(s.joined, name)
}

// parse applies the flags in args, and returns what follows "--".
func (s *set) parse(args []string) (rest []string, err error) {
	var spelled []string
	for i := 0; i < len(args); i++ {
		if args[i] == "--" {
			rest = args[i+1:]
			break
		}
		if len(args[i]) < 2 || args[i][0] != '-' {
			spelled = append(spelled, args[i])
			continue
		}
		flag, value, hasValue := s.split(args[i])
		switch {
		case flag == nil:
			return nil, fmt.Errorf("unknown option %s", args[i])
		case hasValue:
		case flag.NoOptDefVal != "":
			value = flag.NoOptDefVal
		case i+1 == len(args):
			return nil, fmt.Errorf("%s needs a value", args[i])
		default:
			i++
			value = args[i]
		}
		spelled = append(spelled, "--"+flag.Name+"="+value)
	}
	err = s.Parse(spelled)
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		err = fmt.Errorf("%s: %w", s.gccSpelling(invalid.GetFlag(), invalid.GetValue()), invalid.Unwrap())
	}
	return rest, err
}

// split finds the flag that an argument starts with. Unlike POSIX, gcc never
// joins short flags, and the value of -O, -g and the like is never a separate argument.
func (s *set) split(arg string) (flag *pflag.Flag, value string, hasValue bool) {
	name, value, hasValue := strings.Cut(arg[1:], "=")
	if long, ok := strings.CutPrefix(name, "-"); ok {
		return s.Lookup(long), value, hasValue
	}
	if slices.Contains(s.singleDash, name) {
		return s.Lookup(name), value, hasValue
	}
	for _, name := range s.joined {
		if value, ok := strings.CutPrefix(arg[1:], name); ok {
			return s.Lookup(name), value, true
		}
	}
	flag, value = s.ShorthandLookup(arg[1:2]), arg[2:]
	if flag == nil || value != "" && (flag.NoOptDefVal != "" || strings.Contains(separateLetters, flag.Shorthand)) {
		return nil, "", false
	}
	return flag, value, value != "" || strings.Contains(joinedLetters, flag.Shorthand)
}

// joinedLetters are the short flags whose value, which may be empty, is in the same argument.
const joinedLetters = "OgWfm"

// separateLetters take their value only as the next argument, or they would swallow flags such as -undef.
const separateLetters = "eu"

func (s *set) gccSpelling(flag *pflag.Flag, value string) string {
	switch {
	case flag.Shorthand != "":
		return "-" + flag.Shorthand + value
	case slices.Contains(s.singleDash, flag.Name):
		return "-" + flag.Name + "=" + value
	}
	return "--" + flag.Name + "=" + value
}
