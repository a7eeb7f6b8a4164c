# Copy this to .github/workflows/. It needs syncsep's source in your repository, as a submodule or
# a plain copy. As it stands it checks syncsep's example; put in your own design's files and pins.
name: video
on: [push, pull_request]
env:
  SYNCSEP: third_party/syncsep
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: {submodules: recursive}
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - run: sudo apt-get update && sudo apt-get install -y iverilog
      - run: test -f "$SYNCSEP/syncsep.core" || { echo "::error::put syncsep's source in $SYNCSEP"; exit 1; }
      - run: pip install "./$SYNCSEP"
      - run: iverilog -o vga.vvp "$SYNCSEP/examples/ci/vga.v"
      - run: vvp vga.vvp
      - run: syncsep check vga.vcd --expect 640x480@60 --rgb r,g,b --picture frame.png --junit video.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: video
          path: |
            frame*.png
            video.xml
