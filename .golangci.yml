version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocritic
    - gocyclo
    - gosec
    - intrange
    - misspell
    - nilerr
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - wastedassign
  settings:
    gocyclo:
      min-complexity: 25
    gosec:
      excludes:
        - G115 # packing integers into narrower ones is what the store does
        - G304 # opening the files that an operator names is what the commands do
  exclusions:
    presets:
      - std-error-handling
    rules:
      - path: bench/
        text: G204 # it starts the servers that it measures
      - path: (_test\.go|internal/testkit/)
        linters: [gosec] # seeded randomness and outside programs are their purpose
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
