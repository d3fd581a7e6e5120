# Builds the files of a release on each system, and tries them there. It publishes nothing.
# actionlint has checked this file, but it has not been run.
name: Release files

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  files:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: ubuntu-24.04
            parts: linux-x86_64 linux-aarch64 vscode playground
            targets: aarch64-unknown-linux-gnu wasm32-unknown-unknown
          - system: windows-2025
            parts: windows-x86_64
            targets: x86_64-pc-windows-msvc
          - system: macos-15
            parts: macos-aarch64 macos-x86_64
            targets: aarch64-apple-darwin x86_64-apple-darwin
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup update stable
      - run: rustup target add ${{ matrix.targets }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y qemu-user libc6-arm64-cross webkit2gtk-driver xvfb xauth
      - run: python dist/build ${{ matrix.parts }}
      - run: python dist/check ${{ matrix.parts }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: target/dist
