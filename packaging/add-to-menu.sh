#!/bin/sh
# Adds this copy of vibgui to the desktop's application menu. Run it again after moving the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu=${XDG_DATA_HOME:-$HOME/.local/share}/applications
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/vibgui.desktop"
    printf 'Exec="%s/vibgui" %%F\nIcon=%s/_internal/resources/icon.png\n' "$here" "$here"
} >"$menu/vibgui.desktop"
echo "Wrote $menu/vibgui.desktop"
