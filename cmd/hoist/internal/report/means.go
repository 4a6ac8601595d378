package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
)

// A mean sums up one setting over all the programs.
type mean struct {
	target, build string
	group         string // the first target with the same processor
	speed, size   float64
	programs      int
}

// means gives the geometric means of the settings with which every program agrees.
func means(subjects []*compare.Subject) []section {
	programs := len(distinct(subjects, programOf))
	var list []*mean
	for _, group := range compare.Groups(subjects) {
		first := firstReference(group)
		for _, s := range group {
			for _, r := range s.Results {
				i := slices.IndexFunc(list, func(m *mean) bool { return m.target == s.Target && m.build == r.Name() })
				if i < 0 {
					i, list = len(list), append(list, &mean{target: s.Target, build: r.Name(), group: group[0].Target})
				}
				if r.Agrees && first.CodeBytes > 0 {
					list[i].speed += math.Log(float64(first.Cycles) / float64(r.Cycles))
					list[i].size += math.Log(float64(r.CodeBytes) / float64(first.CodeBytes))
					list[i].programs++
				}
			}
		}
	}
	list = slices.DeleteFunc(list, func(m *mean) bool { return m.programs < programs })
	if programs < 2 || len(list) <= len(compare.Groups(subjects))/programs {
		return nil
	}
	table := NewTable("target", "build", "speed-up", "code size", "best").AlignRight(2, 3)
	ratio := func(sum float64) string { return fmt.Sprintf("%.2fx", math.Exp(sum/float64(programs))) }
	for _, m := range list {
		marks := compare.Result{
			Fastest:  !slices.ContainsFunc(list, func(o *mean) bool { return o.group == m.group && o.speed > m.speed }),
			Smallest: !slices.ContainsFunc(list, func(o *mean) bool { return o.group == m.group && o.size < m.size }),
		}
		table.Add(m.target, m.build, ratio(m.speed), ratio(m.size), best(marks))
	}
	return []section{{title: "Geometric means over the programs", table: table}}
}
