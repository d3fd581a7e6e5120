#!/usr/bin/env bash
# Gradescope runs this once, as /autograder/source/setup.sh. It installs Java, and simpl from the wheel beside it.
set -euo pipefail
cd "$(dirname "$0")"

packages=()
python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3-venv)
# The newest Java runs the jars of all the older ones. With its compiler, simpl grades many times as fast.
if ! type -P javac >/dev/null; then
  apt-get update
  packages+=("$(apt-cache pkgnames openjdk- | grep -Ex 'openjdk-[0-9]+-jdk-headless' | sort -V | tail -n 1)")
elif [ ${#packages[@]} -gt 0 ]; then
  apt-get update
fi
[ ${#packages[@]} -eq 0 ] || DEBIAN_FRONTEND=noninteractive apt-get install -y "${packages[@]}"

python3 -m venv environment
if ! environment/bin/pip install --disable-pip-version-check --no-index --find-links . simpl; then
  echo "setup.sh: the zip must have simpl's wheel for Linux on $(uname -m), beside this file" >&2
  exit 1
fi
environment/bin/simpl --version
