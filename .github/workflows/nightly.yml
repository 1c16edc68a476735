name: Nightly

on:
  schedule:
    - cron: "23 2 * * *"
  workflow_dispatch:
    inputs:
      duration:
        description: Seconds for each job
        default: "1800"

permissions:
  contents: read

env:
  DURATION: ${{ inputs.duration || '1800' }}
  SEED: ${{ github.run_id }}
  RESULTS: results
  REDERIVE: ./rederive

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      # The newest releases are the ones worth hunting in.
      - run: cargo update regex regex-automata regex-syntax
      - run: cargo build --profile lto
      - uses: actions/upload-artifact@v6
        with:
          name: rederive
          path: target/lto/rederive

  shard:
    needs: build
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      ENGINES: >-
        regex regex-automata regex-syntax regex-lite fancy-regex regress
        pcre2 pcre2-jit pcre2-16 pcre2-32 re2 go python node java perl posix oniguruma ruby python-regex icu tre
      LATEST: node bun go java python python-regex perl ruby pcre2 pcre2-jit oniguruma re2 icu dotnet
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v7
        with:
          name: rederive
      # An artifact loses its permissions.
      - run: chmod +x rederive
      - run: .ci/run runtimes
      - uses: mamba-org/setup-micromamba@v2
      - run: scripts/nightly.sh shard ${{ matrix.shard }}/${{ strategy.job-total }}
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: result-shard-${{ matrix.shard }}
          path: results

  fuzz:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        target: [search, prove, laws, references, matches, pattern, textbook, finding, certificate, runner]
    env:
      RUSTUP_TOOLCHAIN: nightly
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup toolchain install nightly --profile minimal
      - run: cargo install cargo-fuzz --version 0.13.2 --locked
      - run: cargo update --manifest-path fuzz/Cargo.toml regex regex-automata regex-syntax
      - uses: actions/cache/restore@v5
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: corpus-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-${{ matrix.target }}-
      - run: scripts/nightly.sh fuzz ${{ matrix.target }}
      # A night with a finding has grown the corpus too.
      - if: always()
        uses: actions/cache/save@v5
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: corpus-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: result-fuzz-${{ matrix.target }}
          path: results
          if-no-files-found: ignore

  bugs:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run runtimes
      - run: scripts/refresh_bugs.sh
      # A person reads what has changed, and commits it.
      - if: always()
        run: git diff > bugs.patch
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: bugs
          path: bugs.patch

  report:
    needs: [shard, fuzz]
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v7
        with:
          name: rederive
      - run: chmod +x rederive
      - uses: actions/download-artifact@v7
        with:
          pattern: result-*
          path: results
          merge-multiple: true
      - run: scripts/nightly.sh report
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: report
          path: report
