package syntax

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/source"
)

// dump writes a tree as Type(fields), leaving out positions and zero fields.
func dump(v reflect.Value) string {
	switch node := v.Interface().(type) {
	case ast.At, source.Pos, map[string]bool, ast.Ambient:
		return ""
	case *ast.Ident:
		return node.Name
	case *ast.NumberLit:
		return node.Text
	case *ast.Binary:
		return fmt.Sprintf("(%s %v %s)", dump(reflect.ValueOf(node.X)), node.Op, dump(reflect.ValueOf(node.Y)))
	}
	var parts []string
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return dump(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, dump(v.Index(i)))
		}
		return strings.Join(parts, " ")
	case reflect.Struct:
		for field, value := range v.Fields() {
			switch {
			case value.IsZero():
			case value.Kind() == reflect.Bool:
				parts = append(parts, strings.ToLower(field.Name))
			case field.Name == "Quals", field.Name == "Pack":
				parts = append(parts, fmt.Sprintf("%s=%v", strings.ToLower(field.Name), value))
			default:
				parts = append(parts, dump(value))
			}
		}
		return wrap(v.Type().Name(), strings.TrimSpace(strings.Join(parts, " ")))
	default:
		return fmt.Sprint(v)
	}
}

func wrap(typeName, fields string) string {
	switch typeName {
	case "Specifiers", "InitDeclarator", "Declarator", "ExprStmt", "InitItem", "StringLit", "Unit":
		return fields
	case "Declaration":
		return fields + ";"
	case "Block", "InitList":
		return "{" + fields + "}"
	}
	if fields == "" {
		return typeName
	}
	return typeName + "(" + fields + ")"
}
