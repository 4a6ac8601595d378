package frontend_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/frontend"
)

func compileText(t *testing.T, text string) (string, error) {
	t.Helper()
	if err := os.WriteFile("a.c", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	module, err := frontend.Compile("a.c", frontend.Options{Model: headerModels["LP64"]})
	if err != nil {
		return "", err
	}
	return module.String(), nil
}

// TestPackedTables compares long runs of numbers with the same from a macro, which are never packed.
func TestPackedTables(t *testing.T) {
	t.Chdir(t.TempDir())
	run := strings.Repeat("0, -1, 0xffffffff, 017, /* , */ 300u, 0b11, -2147483647, ", 40)
	for _, context := range []string{
		"char a[] = {%s};", "short a[300] = {%s 'a', -0x80000000, 7};", "unsigned a[9] = {%s};",
		"long a[] = {%s -1u, %[1]s};", "double a[] = {%s};", "_Bool a[] = {%s};", "int a = {%s};",
		"int a[][7] = {[2] = {1}, %s};", "struct { char c; int n[280]; } a = {1, {%s}};",
		"int g(); void f(void) { int a[] = {g(%s 1)};\ng(%[1]s 2);\n}",
	} {
		packed, err := compileText(t, "\n"+fmt.Sprintf(context, run))
		plain, plainErr := compileText(t, "#define RUN "+run+"\n"+fmt.Sprintf(context, "RUN"))
		if err != nil || plainErr != nil || packed != plain {
			t.Errorf("%s\ngives %s (%v)\nwant  %s (%v)", context, packed, err, plain, plainErr)
		}
	}
}

func TestHugeFunctionIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	_, err := compileText(t, "void f(void) {"+strings.Repeat(";\n", 1_000_001)+"}")
	if err == nil || !strings.Contains(err.Error(), "a function has more than 1000000 tokens") {
		t.Errorf("the error is %v", err)
	}
}
