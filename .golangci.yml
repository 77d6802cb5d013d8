version: "2"

run:
  # Fyne's software driver stands in for the window system.
  build-tags: [ci, no_d2xx, bridge]

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - testifylint
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      # Each floor lists what it may import of the project.
      rules:
        ground:
          files: ["**/{chip,firmware}/*.go", "**/internal/{atomicfile,textfile,words,whole,version,otpmap}/*.go", "!$test"]
          <<: &floor
            list-mode: lax
            deny: [{pkg: github.com/lutstudio/lutstudio, desc: "imports point down: see docs/architecture.md"}]
          allow:
            - &chip github.com/lutstudio/lutstudio/chip$
        model:
          files: ["**/lut/*.go", "!$test"]
          <<: *floor
          allow:
            - *chip
            - &atomicfile github.com/lutstudio/lutstudio/internal/atomicfile
            - &textfile github.com/lutstudio/lutstudio/internal/textfile
            - &words github.com/lutstudio/lutstudio/internal/words
            - &whole github.com/lutstudio/lutstudio/internal/whole
            - &version github.com/lutstudio/lutstudio/internal/version
            - &otpmap github.com/lutstudio/lutstudio/internal/otpmap
        on-the-model:
          files: ["**/codec/*.go", "**/internal/{plot,typed,picture,preview}/*.go", "!$test"]
          <<: *floor
          allow:
            - *chip
            - *atomicfile
            - *textfile
            - *words
            - *whole
            - *version
            - *otpmap
            - &lut github.com/lutstudio/lutstudio/lut$
            - &picture github.com/lutstudio/lutstudio/internal/picture
        text-to-bus:
          files: ["**/lutfile/internal/{bus,capture}/*.go", "**/source/{syntax,eval}/*.go", "!$test"]
          <<: *floor
          allow:
            - *textfile
            - *words
            - &bus github.com/lutstudio/lutstudio/lutfile/internal/bus
            - &syntax github.com/lutstudio/lutstudio/lutfile/internal/source/syntax
        files:
          files: ["**/lutfile/**", "**/examples/*.go", "!$test"]
          <<: *floor
          allow:
            - *chip
            - *atomicfile
            - *textfile
            - *words
            - *whole
            - *version
            - *otpmap
            - *lut
            - &codec github.com/lutstudio/lutstudio/codec
            - &lutfile github.com/lutstudio/lutstudio/lutfile
        burning:
          files: ["**/otp/**", "!$test"]
          <<: *floor
          allow:
            - *chip
            - *atomicfile
            - *textfile
            - *words
            - *whole
            - *version
            - *otpmap
            - *lut
            - *codec
            - *lutfile
            - &otp github.com/lutstudio/lutstudio/otp
            - *picture
        simulator:
          files: ["**/rig/sim/**", "!$test"]
          <<: *floor
          allow:
            - *chip
            - *atomicfile
            - *textfile
            - &sim github.com/lutstudio/lutstudio/internal/rig/sim
        rig:
          files: ["**/internal/rig/**", "!$test"]
          <<: *floor
          allow:
            - *chip
            - *atomicfile
            - *textfile
            - *words
            - *whole
            - *version
            - *otpmap
            - *otp
            - &firmware github.com/lutstudio/lutstudio/firmware
            - &rig github.com/lutstudio/lutstudio/internal/rig
        station:
          files: ["**/internal/station/**", "!$test"]
          <<: *floor
          allow:
            - *chip
            - *atomicfile
            - *textfile
            - *words
            - *whole
            - *version
            - *otpmap
            - *lut
            - *codec
            - *lutfile
            - *otp
            - *rig
            - &station github.com/lutstudio/lutstudio/internal/station
        command-lines:
          files: ["**/internal/cli/**", "!$test"]
          <<: *floor
          allow:
            - *chip
            - *atomicfile
            - *textfile
            - *words
            - *whole
            - *version
            - *otpmap
            - *lut
            - *codec
            - &plot github.com/lutstudio/lutstudio/internal/plot
            - *picture
            - &preview github.com/lutstudio/lutstudio/internal/preview
            - &typed github.com/lutstudio/lutstudio/internal/typed
            - *lutfile
            - &examples github.com/lutstudio/lutstudio/examples
            - *otp
            - *firmware
            - *rig
            - *station
            - &cli github.com/lutstudio/lutstudio/internal/cli
        editor:
          files: ["**/gui/**", "!$test"]
          <<: *floor
          allow:
            - *chip
            - *atomicfile
            - *textfile
            - *words
            - *whole
            - *version
            - *otpmap
            - *lut
            - *codec
            - *plot
            - *picture
            - *preview
            - *typed
            - *lutfile
            - *examples
            - *otp
            - *rig
            - &gui github.com/lutstudio/lutstudio/gui
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 25
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/lutstudio/lutstudio]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
