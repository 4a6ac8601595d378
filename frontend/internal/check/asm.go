package check

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// Only the back end knows a target's constraints and registers. Here the
// operands are sorted into values, objects to be assigned, and objects in memory.

const maxAsmOperands = 30

// assembly holds what asm says beyond its own statement.
type assembly struct {
	fileAsm   []string
	asmTexts  []string // of every statement, in a function or not
	registers map[*tree.Symbol]string
}

func (c *checker) fileScopeAsm(a *ast.Asm) {
	if a.Extended || a.Goto {
		c.errorf(a.Pos(), "asm outside a function cannot have operands")
	}
	text := c.text(a.Template)
	c.fileAsm, c.asmTexts = append(c.fileAsm, text), append(c.asmTexts, text)
}

var basicEscapes = strings.NewReplacer("%", "%%", "{", "%{", "|", "%|", "}", "%}")

func (c *checker) asmStatement(a *ast.Asm) tree.Stmt {
	if a.Goto || len(a.Labels) > 0 {
		return &tree.Eval{X: unsupportedAt(a.Pos(), c.u.Void, "'asm goto' is not supported")}
	}
	s := &tree.Asm{Pos: a.Pos(), Text: c.text(a.Template)}
	c.asmTexts = append(c.asmTexts, s.Text)
	if !a.Extended {
		s.Text, s.Clobbers = basicEscapes.Replace(s.Text), []string{"memory"}
		return s
	}
	operands := slices.Concat(a.Outputs, a.Inputs)
	if len(operands) > maxAsmOperands {
		c.errorf(a.Pos(), "an asm statement can have at most %d operands", maxAsmOperands)
	}
	for i, o := range operands {
		s.Operands = append(s.Operands, c.asmOperand(o, i < len(a.Outputs), operands))
	}
	for _, name := range a.Clobbers {
		s.Clobbers = append(s.Clobbers, c.text(name))
	}
	s.Text = namedReference.ReplaceAllStringFunc(s.Text, func(text string) string {
		if prefix, name, isNamed := strings.Cut(text, "["); isNamed {
			return prefix + c.operandNumber(name, a.Template, operands)
		}
		return text
	})
	return s
}

var namedReference = regexp.MustCompile(`%%|%[a-zA-Z]?\[[^\]]*\]`)

// operandNumber resolves a name, which its closing bracket follows.
func (c *checker) operandNumber(name string, at ast.Node, operands []*ast.AsmOperand) string {
	name = strings.TrimSuffix(name, "]")
	i := slices.IndexFunc(operands, func(o *ast.AsmOperand) bool { return o.Name == name })
	if i < 0 {
		c.errorf(at.Pos(), "no asm operand is named '%s'", name)
	}
	return fmt.Sprint(i)
}

func (c *checker) asmOperand(syntax *ast.AsmOperand, isOutput bool, all []*ast.AsmOperand) tree.AsmOperand {
	written, pos := c.text(syntax.Constraint), syntax.Constraint.Pos()
	first, _, _ := strings.Cut(written, ",") // the first alternative always serves
	o := tree.AsmOperand{X: c.expr(syntax.X), Updated: strings.Contains(first, "+")}
	if isOutput {
		o.X = withoutCasts(o.X)
	}
	letters := strings.NewReplacer("=", "", "+", "", "&", "", "%", "", "?", "", "!", "", "*", "", " ", "").Replace(first)
	if name, isNamed := strings.CutPrefix(letters, "["); isNamed {
		letters = c.operandNumber(name, syntax.Constraint, all)
	}
	if v, ok := o.X.(*tree.Var); ok && c.registers[v.Sym] != "" && !strings.ContainsAny(letters, "0123456789") {
		letters = "{" + c.registers[v.Sym] + "}"
	}
	switch marked := strings.ContainsAny(first, "=+"); {
	case isOutput && !marked:
		c.errorf(pos, "the constraint of an output must begin with '=' or '+'")
	case !isOutput && (marked || strings.Contains(first, "&")):
		c.errorf(pos, "the constraint of an input cannot have '=', '+' or '&'")
	case isBad(o.X), isOutput && o.X.Type().Kind != types.Array && !c.isModifiable(o.X, o.X.Pos()):
	case c.prefersMemory(letters, o.X):
		if o.Constraint = "m"; !tree.IsLvalue(o.X) || tree.BitField(o.X) != nil {
			c.errorf(o.X.Pos(), "an asm operand in memory must have an address")
		}
	case !isOutput:
		o.Constraint, o.X = letters, c.inRegister(c.rvalue(o.X))
	case strings.Contains(first, "&"):
		o.Constraint, o.X = "=&"+letters, c.inRegister(o.X)
	default:
		o.Constraint, o.X = "="+letters, c.inRegister(o.X)
	}
	if strings.HasPrefix(letters, "@") {
		c.postpone(&gap{pos, "a flag as an asm output is not supported"})
	}
	return o
}

// withoutCasts returns the object under casts that change no bit, which gcc lets an output have; or else x.
func withoutCasts(x tree.Expr) tree.Expr {
	cast, isCast := x.(*tree.Convert)
	isWord := func(t *types.Type) bool { return t.IsInteger() || t.IsPointer() }
	if !isCast || !isWord(x.Type()) || !isWord(cast.X.Type()) || x.Type().Size() != cast.X.Type().Size() {
		return x
	}
	if load, isLoad := cast.X.(*tree.Load); isLoad {
		return load.X
	}
	return withoutCasts(cast.X)
}

// prefersMemory reports whether x goes to memory: it may, and it cannot go to a register or be a constant.
func (c *checker) prefersMemory(letters string, x tree.Expr) bool {
	memory := "moV<>"
	if !c.isX86() {
		memory += "QRZC" // ARM's and MIPS's kinds of address
	}
	_, isNumber := x.(*tree.Int)
	switch t := x.Type(); {
	case strings.HasPrefix(letters, "{") || !strings.ContainsAny(letters, memory+"gX"):
		return false
	case t.IsRecord() || t.IsExtended():
		return true
	case isNumber || constant.IsStatic(x):
		return strings.Trim(letters, memory) == ""
	}
	return strings.Trim(letters, memory+"insIJKLMNOP") == ""
}

func (c *checker) inRegister(x tree.Expr) tree.Expr {
	if t := x.Type(); !isBad(x) && (!t.IsScalar() || t.IsExtended()) {
		return unsupportedAt(x.Pos(), t, fmt.Sprintf("an asm operand of type %s in a register is not supported", t.Quoted()))
	}
	return x
}

// registerVariable notes the register that a local variable has as an asm operand.
func (c *checker) registerVariable(sym *tree.Symbol, label *ast.StringLit) {
	switch name := c.assemblerName(label); {
	case !sym.Register:
		c.warnf(warn.OddDeclaration, label.Pos(), "the asm label of '%s' is ignored, as it is not declared 'register'", sym.Name)
	case slices.Contains([]string{"sp", "esp", "rsp", "29"}, strings.TrimLeft(name, "%$")):
		c.postpone(&gap{label.Pos(), "a variable in the stack pointer is not supported"})
	default:
		c.registers[sym] = name
	}
}

var asmWord = regexp.MustCompile(`(?:^|[\n;])\s*[\w.]+|[A-Za-z_]\w*`)

// keepMentioned keeps the definitions whose names assembly has among its operands.
func (c *checker) keepMentioned() {
	for _, text := range c.asmTexts {
		for _, word := range asmWord.FindAllString("\n"+text, -1) { // a mnemonic keeps the break before it
			if l := c.linked[word]; l != nil && l.sym.Defined && !l.sym.Has(tree.Inline|tree.AlwaysInline) {
				l.sym.Flags |= tree.Used
			}
		}
	}
}
