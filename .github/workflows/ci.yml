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

jobs:
  everything:
    name: .ci/run
    runs-on: ubuntu-latest
    container: debian:12  # Ubuntu's chromium is a snap, which the tests cannot start.
    timeout-minutes: 120
    steps:
      - run: apt-get update && apt-get install --yes git python3 python3-dev python3-venv
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

  colcon:
    name: colcon on ${{ matrix.release }}
    runs-on: ubuntu-latest
    container: ros:${{ matrix.release }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        release: [humble, jazzy, kilted, lyrical]
    env:
      DEBIAN_FRONTEND: noninteractive
      PIP_BREAK_SYSTEM_PACKAGES: "1"
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          path: src/capax
      - run: apt-get update && apt-get install --yes python3-hypothesis python3-pip python3-pytest-timeout
      - name: Install what Ubuntu 22.04 has too old, and what pip has too new for it
        if: matrix.release == 'humble'
        run: pip install "Cython>=3" "trimesh<5" "pytest>=7,<8"
      - run: rosdep update && rosdep install --from-paths src --ignore-src -y
      - name: Build
        run: |
          source "/opt/ros/$ROS_DISTRO/setup.bash"
          colcon build
      - name: Test the installed nodes and launch files
        run: |
          source install/setup.bash
          python3 -c "from capax_kinematics.kernels import COMPILED; assert COMPILED"
          # Without the checkout on the path, the tests import what colcon installed.
          python3 -m pytest src/capax/test/ros -o pythonpath=test \
            --ignore src/capax/test/ros/test_demo_physics.py

  without-ros:
    name: no ROS on ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python -m pip install --editable ".[test,view]"
      - run: python -m pytest -m "not slow and not ros" -n auto --dist loadfile
