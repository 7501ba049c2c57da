name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  # `rust-version` in Cargo.toml. A newer Clippy would fail the build with lints that it has just learnt.
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  # The drivers that the pictures are tested on come from Debian 12.
  linux:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: .ci/run

  # These runners have no Vulkan device, so the tests are built and not run.
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Install shaderc
        if: runner.os == 'macOS'
        run: |
          brew install shaderc
          echo "SHADERC_LIB_DIR=$(brew --prefix shaderc)/lib" >> "$GITHUB_ENV"
      - name: Install shaderc
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          curl.exe --fail --location --output "$env:RUNNER_TEMP\sdk.exe" https://sdk.lunarg.com/sdk/download/latest/windows/vulkan-sdk.exe
          Start-Process -Wait "$env:RUNNER_TEMP\sdk.exe" '--root C:\VulkanSDK --accept-licenses --default-answer --confirm-command install'
          'VULKAN_SDK=C:\VulkanSDK' >> $env:GITHUB_ENV
          'C:\VulkanSDK\Bin' >> $env:GITHUB_PATH
      - run: cargo build --locked --all-targets
      - name: Load a scene, which needs no device
        run: cargo run --locked -- info glade
