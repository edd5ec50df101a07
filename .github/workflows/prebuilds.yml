# Builds every prebuild, tests each on its own system, and packs them into one tarball.
name: prebuilds

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  TRISTIM_CACHE: .cache

jobs:
  # Linux is built against Debian 11's C library, and Windows with MinGW, exactly as `npm run prebuild` does anywhere.
  cross:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: .cache
          key: cross-${{ hashFiles('scripts/prebuild/**') }}
          restore-keys: cross-
      - run: apt-get update && npm run prebuild && node scripts/prebuild/main.mjs --download
      - uses: actions/upload-artifact@v4
        with: { name: prebuilds-cross, path: prebuilds }
      # The other systems have no Debian mirror, so they are handed the verified sources.
      - uses: actions/upload-artifact@v4
        with: { name: sources, path: .cache/downloads, include-hidden-files: true }

  native:
    needs: cross
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: darwin-arm64, runner: macos-15, install: brew install nasm ninja }
          - { target: darwin-x64, runner: macos-15-intel, install: brew install nasm ninja }
          - target: linuxmusl-x64
            runner: ubuntu-24.04
            container: node:20-alpine
            install: apk add build-base bzip2 cmake linux-headers nasm samurai tar xz
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    steps:
      - run: ${{ matrix.install }}
      - uses: actions/checkout@v4
      - if: ${{ !matrix.container }}
        uses: actions/setup-node@v4
        with: { node-version: 20 }
      - uses: actions/cache@v4
        with:
          path: .cache/libraries
          key: ${{ matrix.target }}-${{ hashFiles('scripts/prebuild/**') }}
          restore-keys: ${{ matrix.target }}-
      - uses: actions/download-artifact@v4
        with: { name: sources, path: .cache/downloads }
      - run: npm ci --ignore-scripts
      - run: node scripts/prebuild/main.mjs ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-${{ matrix.target }}
          path: prebuilds/**/*.node

  test:
    needs: native
    strategy:
      fail-fast: false
      matrix:
        include:
          - runner: ubuntu-24.04
            install: sudo apt-get update && sudo apt-get install -y ffmpeg libheif-examples 'libheif-plugin-*' exiftool
          - runner: ubuntu-24.04-arm
            install: sudo apt-get update && sudo apt-get install -y ffmpeg libheif-examples 'libheif-plugin-*' exiftool
          - runner: ubuntu-24.04
            container: node:20-alpine
            install: apk add binutils exiftool ffmpeg git libheif-tools
          - { runner: macos-15, install: brew install ffmpeg libheif exiftool, electron: true }
          - { runner: macos-15-intel, install: brew install ffmpeg libheif exiftool }
          - { runner: windows-2025, install: choco install -y ffmpeg-full exiftool, electron: true }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    steps:
      - run: ${{ matrix.install }}
      - uses: actions/checkout@v4
      - if: ${{ !matrix.container }}
        uses: actions/setup-node@v4
        with: { node-version: 20 }
      - uses: actions/download-artifact@v4
        with: { pattern: prebuilds-*, path: prebuilds, merge-multiple: true }
      - run: npm ci --ignore-scripts
      - run: node scripts/compile.mjs
      - run: node scripts/check-package.mjs prebuilt
      - if: ${{ matrix.electron }}
        run: npx --yes electron test/hosts/in-electron.cjs
      - run: npx jest

  pack:
    needs: test
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - uses: actions/download-artifact@v4
        with: { pattern: prebuilds-*, path: prebuilds, merge-multiple: true }
      - run: npm ci --ignore-scripts
      - run: npm pack
      - run: node scripts/check-package.mjs types contents
      - uses: actions/upload-artifact@v4
        with: { name: tarball, path: tristim-*.tgz }
