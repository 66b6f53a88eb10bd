version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, misspell, nolintlint, predeclared, revive, unconvert, unparam, wastedassign]
  settings:
    gocritic:
      disabled-checks: [ifElseChain, appendAssign]
  exclusions:
    presets: [std-error-handling]
    rules:
      # The interface laned fixes these methods' results.
      - {linters: [unparam], path: collect/internal/load/, text: '\)\.lane - result 1'}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
