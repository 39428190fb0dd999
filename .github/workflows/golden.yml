# Runs the golden hashes on real hardware, for each operating system and both main CPUs.
name: golden
on: [push, pull_request]
permissions:
  contents: read
jobs:
  golden:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - run: go test -run "^TestGolden" ./...
