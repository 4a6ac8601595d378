# Copy to .github/workflows/ in a repository that has this folder's files at its top.
name: Firmware
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-24.04
    strategy:
      matrix:
        flags: ['-O0 -marm', '-O2 -marm', '-O2 -mthumb', '-Os -mthumb']
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: '1.26'
          cache: false
      - name: Install hoist, binutils, libgcc and QEMU
        run: |
          go install github.com/hoistcc/hoist/cmd/hoist@latest
          sudo apt-get update
          sudo apt-get install --no-install-recommends -y gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm
      - name: Run the firmware's tests
        run: make test CFLAGS='${{ matrix.flags }}'
