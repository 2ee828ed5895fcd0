#!/bin/sh
# Installs HiGHS from PyPI as .tools/bin/highs. Needs Python, and no root.
set -eu
tools=$(cd "$(dirname "$0")/.." && pwd)/.tools
mkdir -p "$tools/bin"

python=python3
if ! python3 -m pip --version >/dev/null 2>&1; then
    python3 -m venv "$tools/venv"
    python=$tools/venv/bin/python
fi
"$python" -m pip install --quiet --disable-pip-version-check --no-deps --upgrade \
    --target "$tools/highsbox" highsbox==1.15.1

cat >"$tools/bin/highs.new" <<'WRAPPER'
#!/bin/sh
# Through any links to this script, with no program from PATH.
case $0 in */*) self=$0 ;; *) self=./$0 ;; esac
while [ -L "$self" ]; do
    link=$(command -p readlink "$self")
    case $link in /*) self=$link ;; *) self=${self%/*}/$link ;; esac
done
dist=${self%/*}/../highsbox/highsbox/highs_dist
LD_LIBRARY_PATH=$dist/lib:$dist/lib64 DYLD_LIBRARY_PATH=$dist/lib exec "$dist/bin/highs" "$@"
WRAPPER
chmod +x "$tools/bin/highs.new"
mv "$tools/bin/highs.new" "$tools/bin/highs"
