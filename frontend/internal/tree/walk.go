package tree

// WalkStmt calls visit for every expression in s, each before its operands.
func WalkStmt(s Stmt, visit func(Expr)) {
	switch s := s.(type) {
	case *Block:
		for _, s := range s.Stmts {
			WalkStmt(s, visit)
		}
	case *Eval:
		WalkExpr(s.X, visit)
	case *Initialize:
		s.Sym.Init.Walk(visit)
	case *If:
		WalkExpr(s.Cond, visit)
		WalkStmt(s.Then, visit)
		WalkStmt(s.Else, visit)
	case *Loop:
		walkAll(visit, s.Cond, s.Step)
		WalkStmt(s.Body, visit)
	case *Switch:
		WalkExpr(s.X, visit)
		WalkStmt(s.Body, visit)
	case *Asm:
		for _, o := range s.Operands {
			WalkExpr(o.X, visit)
		}
	case *Return:
		WalkExpr(s.X, visit)
	}
}

// Walk calls visit for every expression in the initializer.
func (init *Initializer) Walk(visit func(Expr)) {
	for _, part := range init.Parts {
		WalkExpr(part.Value, visit)
	}
}

// WalkExpr calls visit for e, unless it is nil, and then for all that it contains.
func WalkExpr(e Expr, visit func(Expr)) {
	if e == nil {
		return
	}
	visit(e)
	switch e := e.(type) {
	case *Literal:
		e.Sym.Init.Walk(visit)
	case *Deref:
		WalkExpr(e.X, visit)
	case *Member:
		WalkExpr(e.X, visit)
	case *Load:
		WalkExpr(e.X, visit)
	case *Address:
		WalkExpr(e.X, visit)
	case *Convert:
		WalkExpr(e.X, visit)
	case *Unary:
		WalkExpr(e.X, visit)
	case *Binary:
		walkAll(visit, e.X, e.Y)
	case *Logical:
		walkAll(visit, e.X, e.Y)
	case *Advance:
		walkAll(visit, e.Pointer, e.Count)
	case *Distance:
		walkAll(visit, e.X, e.Y)
	case *Conditional:
		walkAll(visit, e.Cond, e.Then, e.Else)
	case *Comma:
		walkAll(visit, e.X, e.Y)
	case *Assign:
		walkAll(visit, e.Target, e.Value)
	case *Update:
		walkAll(visit, e.Target, e.Value)
	case *Let:
		walkAll(visit, e.Value, e.Body)
	case *Call:
		WalkExpr(e.Func, visit)
		walkAll(visit, e.Args...)
	case *Intrinsic:
		walkAll(visit, e.Args...)
	case *Compound:
		WalkStmt(e.Body, visit)
		WalkExpr(e.Result, visit)
	}
}

func walkAll(visit func(Expr), exprs ...Expr) {
	for _, e := range exprs {
		WalkExpr(e, visit)
	}
}
