// Package hint finds what the author of an unknown name may have meant.
// Each result is the end of a message, or is empty.
package hint

import (
	"cmp"
	"slices"
	"strings"
)

// For offers the header that declares a name, or else the nearest candidate.
func For(name string, candidates []string) string {
	return cmp.Or(header(name), Near(name, candidates))
}

var headers = []struct{ file, names string }{
	{"assert.h", "assert static_assert"},
	{"ctype.h", "isalnum isalpha isdigit islower isprint ispunct isspace isupper isxdigit tolower toupper"},
	{"errno.h", "errno EDOM ERANGE EINVAL ENOMEM"},
	{"limits.h", "CHAR_BIT CHAR_MAX INT_MAX INT_MIN UINT_MAX LONG_MAX LONG_MIN ULONG_MAX"},
	{"math.h", "atan atan2 ceil cos exp fabs floor fmod log log10 pow round sin sqrt tan HUGE_VAL INFINITY NAN M_PI"},
	{"stdarg.h", "va_list va_start va_arg va_end va_copy"},
	{"stdbool.h", "bool true false"},
	{"stddef.h", "NULL size_t ptrdiff_t wchar_t offsetof"},
	{"stdint.h", "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t SIZE_MAX UINT32_MAX"},
	{"stdio.h", "FILE EOF stdin stdout stderr printf fprintf sprintf snprintf scanf fscanf sscanf puts putchar getchar " +
		"fopen fclose fflush fgets fputs fread fwrite perror"},
	{"stdlib.h", "malloc calloc realloc free exit abort abs atoi atof strtol rand srand qsort getenv EXIT_SUCCESS EXIT_FAILURE"},
	{"string.h", "memcmp memcpy memmove memset strcat strchr strcmp strcpy strdup strlen strncmp strncpy strstr strtok"},
	{"time.h", "time_t clock_t"},
}

func header(name string) string {
	for _, h := range headers {
		if slices.Contains(strings.Fields(h.names), name) {
			return "; did you forget '#include <" + h.file + ">'?"
		}
	}
	return ""
}

// Header offers the common header whose name is nearest to that of a missing file.
func Header(file string) string {
	var files []string
	for _, h := range headers {
		files = append(files, h.file)
	}
	if slices.Contains(files, file) {
		return ""
	}
	return Near(file, files)
}

// Near offers the candidate that is nearest to a misspelled word, if any is near.
func Near(word string, candidates []string) string {
	const longestWord = 100
	best, limit := "", min(len(word), longestWord)/3+1
	for _, candidate := range candidates {
		if len(candidate) > longestWord || max(len(candidate)-len(word), len(word)-len(candidate)) >= limit {
			continue
		}
		if d := editDistance(word, candidate); d < limit && d > 0 {
			best, limit = "; did you mean '"+candidate+"'?", d
		}
	}
	return best
}

// editDistance counts the letters to add, drop, change or swap.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
