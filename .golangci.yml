version: "2"

run:
  timeout: 15m

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocheckcompilerdirectives
    - nolintlint
    - unconvert
    - usetesting
    - wastedassign
  settings:
    errcheck:
      # Text goes to buffers, whose last Flush is checked, or to standard error.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteString
    staticcheck:
      # The quick fixes are matters of taste.
      checks: [all, -QF*]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
