version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      # Imports point down the table in docs/architecture.md, in tests too. Of this
      # module, each folder may import only itself and what is listed; cmd may import all.
      rules:
        realize:
          files: ["${base-path}/realize/**"]
          list-mode: lax
          deny: &module
            - pkg: github.com/ctop-pipeline/ctop-pipeline/
              desc: imports point down the table in docs/architecture.md
          allow:
            - github.com/ctop-pipeline/ctop-pipeline/realize
            - github.com/ctop-pipeline/ctop-pipeline/pdb
            - github.com/ctop-pipeline/ctop-pipeline/order
            - github.com/ctop-pipeline/ctop-pipeline/bp
            - github.com/ctop-pipeline/ctop-pipeline/graph
            - github.com/ctop-pipeline/ctop-pipeline/internal
        pdb:
          files: ["${base-path}/pdb/**"]
          list-mode: lax
          deny: *module
          allow:
            - github.com/ctop-pipeline/ctop-pipeline/pdb
            - github.com/ctop-pipeline/ctop-pipeline/order
            - github.com/ctop-pipeline/ctop-pipeline/bp
            - github.com/ctop-pipeline/ctop-pipeline/graph
            - github.com/ctop-pipeline/ctop-pipeline/internal
        bp:
          files: ["${base-path}/bp/**"]
          list-mode: lax
          deny: *module
          allow:
            - github.com/ctop-pipeline/ctop-pipeline/bp
            - github.com/ctop-pipeline/ctop-pipeline/graph
            - github.com/ctop-pipeline/ctop-pipeline/internal
        order:
          files: ["${base-path}/order/**"]
          list-mode: lax
          deny: *module
          allow:
            - github.com/ctop-pipeline/ctop-pipeline/order
            - github.com/ctop-pipeline/ctop-pipeline/graph
            - github.com/ctop-pipeline/ctop-pipeline/internal
        graph:
          files: ["${base-path}/graph/**"]
          list-mode: lax
          deny: *module
          allow:
            - github.com/ctop-pipeline/ctop-pipeline/graph
            - github.com/ctop-pipeline/ctop-pipeline/internal
        internal:
          files: ["${base-path}/internal/**"]
          list-mode: lax
          deny: *module
          allow:
            - github.com/ctop-pipeline/ctop-pipeline/internal
    errcheck:
      # Terminal output and buffers; a bufio.Writer reports its error on Flush.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*bufio.Writer).Write
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteString
    nolintlint:
      require-explanation: true
      require-specific: true
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
