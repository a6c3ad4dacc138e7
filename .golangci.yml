version: "2"
linters:
  default: standard
  enable: [errorlint, exhaustive, gocritic, misspell, nilerr, nolintlint, revive, thelper, unconvert, unparam, usetesting, wastedassign]
  settings:
    exhaustive:
      default-signifies-exhaustive: true
    errcheck:
      exclude-functions: ["(*os.File).Close", "(*database/sql.Rows).Close", "fmt.Fprintln", "fmt.Fprintf"]
    misspell:
      locale: ""
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
