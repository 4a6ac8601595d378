// Bench builds programs with hoist, gcc and clang, checks that their outputs
// agree, and prints cycles, code size and compile time as ratios.
//
// Each argument is a folder. In it, a C file is a program, and so is a
// subfolder with all its C files.
package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/sync/errgroup"
)

func main() {
	hoist := pflag.String("hoist", "bin/hoist", "the compiler")
	targets := pflag.StringSlice("targets", []string{"arm7", "thumb", "mipsel"}, "the targets")
	flags := pflag.String("cflags", "", "flags for every compiler")
	pflag.Parse()
	for _, folder := range pflag.Args() {
		for _, target := range *targets {
			if err := report(setup{*hoist, target, strings.Fields(*flags)}, folder); err != nil {
				fmt.Fprintln(os.Stderr, "bench:", err)
				os.Exit(1)
			}
		}
	}
}

type program struct {
	name  string
	files []string
}

func programsIn(folder string) ([]program, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var programs []program
	for _, e := range entries {
		path := filepath.Join(folder, e.Name())
		if name, isC := strings.CutSuffix(e.Name(), ".c"); isC {
			programs = append(programs, program{name, []string{path}})
		} else if files, _ := filepath.Glob(filepath.Join(path, "*.c")); files != nil {
			programs = append(programs, program{name, files})
		}
	}
	if programs == nil {
		return nil, fmt.Errorf("no C programs in %s", folder)
	}
	return programs, nil
}

func report(s setup, folder string) error {
	programs, err := programsIn(folder)
	if err != nil {
		return err
	}
	rows := make([]ratios, len(programs))
	group, ctx := errgroup.WithContext(context.Background())
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, p := range programs {
		group.Go(func() (err error) {
			rows[i], err = s.measure(ctx, p)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	fmt.Printf("\n%s on %s\n%-20s", folder, s.target, "")
	for _, heading := range headings {
		fmt.Printf("%16s", heading)
	}
	var mean ratios
	for i, row := range rows {
		printRow(programs[i].name, row)
		for column, ratio := range row {
			mean[column] += math.Log(ratio) / float64(len(rows))
		}
	}
	for column := range mean {
		mean[column] = math.Exp(mean[column])
	}
	printRow("geometric mean", mean)
	fmt.Println()
	return nil
}

func printRow(name string, row ratios) {
	fmt.Printf("\n%-20s", name)
	for _, ratio := range row {
		fmt.Printf("%16.3f", ratio)
	}
}
