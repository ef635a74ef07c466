# Wheels for glibc 2.28 and later, which covers RHEL 8 and Ubuntu 20.04. It has not yet been run.
name: Wheels
on: workflow_dispatch

jobs:
  wheels:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: pipx run cibuildwheel --output-dir dist
      - uses: actions/upload-artifact@v4
        with:
          name: wheels
          path: dist/*.whl
