version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, misspell, nolintlint, predeclared, revive, unconvert, unparam, wastedassign]
  settings:
    gocritic:
      disabled-checks: [ifElseChain, appendAssign]
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
