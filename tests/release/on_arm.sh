#!/usr/bin/env bash
# Builds the package for aarch64, and runs pytest on Debian's arm64 Python under qemu.
# Needs Debian, with the packages that .ci/run installs. The arguments are pytest's.
set -euo pipefail
cd "$(dirname "$0")/../.."
arm="$PWD/build/arm" host="$PWD/.venv/bin/python"
root="$arm/root" site="$arm/site"

# The packages are only unpacked, so this machine's own stay as they are.
if [ ! -d "$root" ]; then
    mkdir -p "$arm"/apt/{lists,archives}/partial
    touch "$arm/apt/status"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::Cache=$arm/apt"
        -o "Dir::State::Lists=$arm/apt/lists" -o "Dir::State::status=$arm/apt/status")
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends python3 libpython3-dev libstdc++6
    for package in "$arm"/apt/archives/*.deb; do dpkg -x "$package" "$root"; done
fi
version=$(basename "$(readlink "$root/usr/bin/python3")" | sed s/python//)

# Through this script, the tests' own child processes run under qemu too.
cat >"$arm/python" <<END
#!/bin/sh
PYTHONHOME="$root/usr" exec qemu-aarch64 -L "$root" -0 "$arm/python" "$root/usr/bin/python3" "\$@"
END
chmod +x "$arm/python"

if [ ! -d "$site" ]; then
    "$host" -m pip install --quiet --target "$site" --python-version "$version" --only-binary :all: \
        --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
        numpy tqdm xopen biopython matplotlib pandas hypothesis pytest pytest-timeout pytest-xdist
    mkdir -p "$root/usr/lib/python3/dist-packages"
    printf '%s\n' "$site" "$arm/copy" >"$root/usr/lib/python3/dist-packages/pairalign.pth"
fi

# A new environment's own setuptools can be too old for pyproject.toml.
"$host" -m pip install --quiet --upgrade setuptools
rm -rf "$arm/copy"
mkdir "$arm/copy"
git ls-files -z | xargs -0 cp --parents -t "$arm/copy"
cd "$arm/copy"
CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" PAIRALIGN_REQUIRE_C=1 \
    CFLAGS="-I$root/usr/include/python$version -idirafter $root/usr/include" \
    SETUPTOOLS_EXT_SUFFIX=".cpython-${version/./}-aarch64-linux-gnu.so" \
    "$host" setup.py --quiet build_ext --inplace
"$arm/python" -c "import pairalign; assert pairalign.backends()[0] == 'neon'"
"$arm/python" -m pytest -q -n auto --timeout 1800 "$@"
