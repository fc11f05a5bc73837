name: CI

on:
  push:
    branches: [main]
  pull_request:
  # A change in Cargo or rustc can break `try` without any change of ours.
  schedule:
    - cron: "17 4 * * 1"

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # `.ci/install` needs Debian's packages.
    container: rust:1.95-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: rustup toolchain install 1.93.0 --profile minimal
      - run: .ci/run

  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-latest, rust: stable }
          - { os: windows-latest, rust: stable-x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.rust }}
    steps:
      # The snapshots have Unix line endings.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup toolchain install ${{ matrix.rust }} --profile default
      - run: cargo test --workspace --locked

  upcoming:
    if: github.event_name == 'schedule'
    strategy:
      fail-fast: false
      matrix:
        include:
          - { rust: beta, tests: --workspace }
          # The snapshots of compiler errors change too often on nightly.
          - { rust: nightly, tests: -p cargo-tagassert --test 'try*' --test 'cover*' }
    runs-on: ubuntu-latest
    timeout-minutes: 90
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.rust }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install ${{ matrix.rust }} --profile default
      - run: cargo test --locked --no-fail-fast ${{ matrix.tests }}
