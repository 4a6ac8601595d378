package dependence

import "slices"

// The unknowns are the counters of one access, and then those of the other.
const unknowns = 2 * MaxDepth

// An inequality says that its weighted unknowns and its constant add up to 0 or more.
type inequality struct {
	weights  [unknowns]int64
	constant int64
}

func (q inequality) negated() inequality { return combine(q, -1, inequality{}, 0) }

func (q inequality) plus(n int64) inequality {
	q.constant += n
	return q
}

func combine(p inequality, m int64, q inequality, n int64) inequality {
	for i := range p.weights {
		p.weights[i] = p.weights[i]*m + q.weights[i]*n
	}
	p.constant = p.constant*m + q.constant*n
	return p
}

// A system is a set of inequalities over integers. It may forget some of them,
// which only ever adds solutions.
type system struct {
	rows       []inequality
	impossible bool
}

func abs(n int64) int64 { return max(n, -n) }

// add rounds q to the integers, which is what the classic GCD test does.
func (s *system) add(q inequality) {
	const largest, mostRows = 1 << 30, 96 // products must fit in 64 bits
	var divisor int64
	for _, w := range q.weights {
		for w = abs(w); w != 0; {
			divisor, w = w, divisor%w
		}
	}
	if divisor == 0 {
		s.impossible = s.impossible || q.constant < 0
		return
	}
	for i := range q.weights {
		if q.weights[i] /= divisor; abs(q.weights[i]) > largest {
			return
		}
	}
	if q.constant < 0 {
		q.constant -= divisor - 1
	}
	if q.constant /= divisor; abs(q.constant) > largest {
		return
	}
	if i := slices.IndexFunc(s.rows, func(r inequality) bool { return r.weights == q.weights }); i >= 0 {
		s.rows[i].constant = min(s.rows[i].constant, q.constant)
	} else if len(s.rows) < mostRows {
		s.rows = append(s.rows, q)
	}
}

// between says that the sum of q lies from lo to hi.
func (s *system) between(q inequality, lo, hi int64) {
	s.add(q.plus(-lo))
	s.add(q.negated().plus(hi))
}

// solvable eliminates the unknowns one by one (Fourier and Motzkin). The answer
// false is always right.
func (s system) solvable() bool {
	for !s.impossible && len(s.rows) > 0 {
		x, rows := s.simplest(), s.rows
		s.rows = nil
		for _, p := range rows {
			if p.weights[x] == 0 {
				s.add(p)
			}
			for _, q := range rows {
				if p.weights[x] > 0 && q.weights[x] < 0 {
					s.add(combine(p, -q.weights[x], q, p.weights[x]))
				}
			}
		}
	}
	return !s.impossible
}

// simplest returns the unknown with the smallest weights: with weights of 1,
// elimination lets no fraction pass for a solution.
func (s system) simplest() (best int) {
	var least int64
	for x := range unknowns {
		var heaviest int64
		for _, q := range s.rows {
			heaviest = max(heaviest, abs(q.weights[x]))
		}
		if heaviest != 0 && (least == 0 || heaviest <= least) {
			best, least = x, heaviest
		}
	}
	return best
}
