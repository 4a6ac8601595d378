package storage

import (
	"math"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Place is where an access lies in an object whose rows have Period bytes:
// always between the bytes Lo and Hi of one row.
type Place struct {
	*Access
	Period, Lo, Hi int64

	// The offset in the object is Period*row + column, in wrapping arithmetic.
	offset, row, column induction.Form
	// exact says that it is so without wrapping too. Otherwise the top bits of
	// row mean nothing: a mask on a subscript may be gone, as the scale shifts them out.
	exact bool
	// strays says that column may lie in another row.
	strays bool
}

// Locate fails if the access may have bytes in two rows.
func (a *Access) Locate(period int64) (best Place, ok bool) {
	for _, f := range a.forms {
		if p, found := a.locate(f, period); found && (!ok || p.doubts() < best.doubts()) {
			best, ok = p, true
		}
	}
	return best, ok
}

func (p *Place) doubts() (n int) {
	if p.strays {
		n += 2
	}
	if !p.exact {
		n++
	}
	return n
}

func (a *Access) locate(f induction.Form, period int64) (Place, bool) {
	f.Base = nil
	p := Place{Access: a, Period: period, offset: f}
	p.row, p.column = divide(f, period)
	columns := a.bound(p.column, a.rangeOf)
	if columns.hi-columns.lo < float64(period) { // the constant decides in which row they lie
		rows := int64(math.Floor(columns.lo / float64(period)))
		p.row, p.column = p.row.Offset(rows), p.column.Offset(-rows*period)
		columns = a.bound(p.column, a.rangeOf)
	}
	limit := float64(4 * reachOf(a.fn.Module))
	p.exact = a.bound(f, a.subscriptRange).within(-limit, limit) && a.bound(p.column, a.subscriptRange).within(-limit, limit)
	// Wrapping leaves the remainder by a power of two as it is, and only that.
	dividesWord := period&(period-1) == 0
	if columns.within(0, float64(period-a.Size)) {
		p.Lo, p.Hi = int64(columns.lo), int64(columns.hi)+a.Size
		return p, p.exact || dividesWord
	}
	p.Hi, p.strays = period, true
	grain := min(a.grain(p.column), period)
	return p, dividesWord && p.column.Const&(grain-1)+a.Size <= grain
}

// divide gives the row as much of each term as it can take, and the column the rest.
func divide(f induction.Form, period int64) (row, column induction.Form) {
	nearest := func(n int64) (quotient, rest int64) {
		quotient, rest = n/period, n%period
		switch {
		case 2*rest > period:
			return quotient + 1, rest - period
		case 2*rest < -period:
			return quotient - 1, rest + period
		}
		return quotient, rest
	}
	row.Type, column.Type = f.Type, f.Type
	row.Const, column.Const = nearest(f.Const)
	for _, t := range f.Terms {
		rows, bytes := t, t
		if rows.Coeff, bytes.Coeff = nearest(t.Coeff); rows.Coeff != 0 {
			row.Terms = append(row.Terms, rows)
		}
		if bytes.Coeff != 0 {
			column.Terms = append(column.Terms, bytes)
		}
	}
	return row, column
}

// split returns the row and the column of p for rows that move to a stride. If
// carries is set, the rows in the column must be counted at run time.
func (p *Place) split(stride int64) (row, column induction.Form, carries bool) {
	if p.exact || !p.strays && stride%p.Period == 0 {
		return p.row, p.column, p.strays
	}
	return induction.Constant(p.row.Type, 0), p.offset, true
}

// Overhead estimates the cycles that each run of the access spends on finding its row.
func (p *Place) Overhead(stride int64) float64 {
	const carrying = 4 // two shifts and an addition, and the address has no fixed step
	_, column, carries := p.split(stride)
	if !carries || column.IsConst() || p.Loop != nil && column.Invariant(p.Loop) {
		return 0
	}
	return carrying
}

// A Walk is the same for the accesses that a loop, or the rest of a function,
// makes to rows with about the same number, in whichever object.
type Walk struct {
	f     *ir.Func
	loop  *ir.Loop
	terms [4]induction.Term
	near  int64
}

// Walk returns the walk to which p belongs.
func (p *Place) Walk() Walk {
	const nearby = 8 // rows
	w := Walk{f: p.fn.Func, loop: p.Loop, near: (p.row.Const + nearby/2) &^ (nearby - 1)}
	if n := copy(w.terms[:], p.row.Terms); p.strays {
		copy(w.terms[n:], p.column.Terms)
	}
	return w
}

// IsFixed reports whether the row is a constant.
func (w Walk) IsFixed() bool { return w.terms[0].Coeff == 0 }
