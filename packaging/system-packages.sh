#!/bin/sh
# Installs what Qt and venv need on Linux and a bare system lacks. Usage: system-packages.sh PYTHON [PACKAGE...]
set -eu
python=$1
shift
"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11) and "vibgui needs Python 3.11 or newer: make PYTHON=python3.11")'
[ "$(uname)" = Linux ] || exit 0

missing=$*
libraries=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p)
while read -r library package; do
    case $libraries in *"$library "*) ;; *) missing="$missing $package" ;; esac
done <<LIST
libEGL.so.1 libegl1
libGL.so.1 libgl1
libglib-2.0.so.0 libglib2.0-0
libdbus-1.so.3 libdbus-1-3
libfontconfig.so.1 libfontconfig1
libxkbcommon-x11.so.0 libxkbcommon-x11-0
libX11-xcb.so.1 libx11-xcb1
libxcb-cursor.so.0 libxcb-cursor0
libxcb-icccm.so.4 libxcb-icccm4
libxcb-image.so.0 libxcb-image0
libxcb-keysyms.so.1 libxcb-keysyms1
libxcb-randr.so.0 libxcb-randr0
libxcb-render-util.so.0 libxcb-render-util0
libxcb-shape.so.0 libxcb-shape0
libxcb-sync.so.1 libxcb-sync1
libxcb-xfixes.so.0 libxcb-xfixes0
libxcb-xkb.so.1 libxcb-xkb1
LIST
[ -n "$(find /usr/share/fonts -name '*.[ot]tf' 2>/dev/null | head -n 1)" ] || missing="$missing fonts-dejavu-core"
"$python" -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv"
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
    echo "Qt may need your system's equivalents of these Debian packages:$missing" >&2
    exit 0
fi
echo "Installing system packages:$missing"
if [ "$(id -u)" -eq 0 ]; then as_root=; elif command -v sudo >/dev/null; then as_root=sudo; else
    echo "Ask your administrator to run: apt-get install$missing" >&2
    exit 1
fi
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
