#!/bin/sh
# Installs or upgrades FTL Desktop for one user, on macOS or Linux, without admin rights.
set -eu

usage="Usage: sh install.sh [--no-check] [SOURCE]
       sh install.sh --uninstall

SOURCE is a wheel, a checkout or a git+ URL. The default is the wheel beside this script, or its checkout.
--no-check leaves out ftl doctor, so that the solver is compiled on first use instead."

here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
home=$data/ftl-desktop
runtime=$home/runtime
python=$runtime/bin/python
bin=$HOME/.local/bin
menu_entry=$data/applications/ftl-desktop.desktop
mac_app="$HOME/Applications/FTL Desktop.app"

fail() {
    printf '%s\n' "$1" >&2
    exit 2
}

is_mac() { [ "$(uname -s)" = Darwin ]; }
is_usable() { "$1" -I -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; }
is_our_link() { case $(readlink "$1" || true) in "$runtime"/*) ;; *) false ;; esac; }
ftl() { "$python" -I -m ftl_desktop "$@"; }
pip() { "$python" -I -m pip --quiet --disable-pip-version-check "$@"; }

default_source() {
    set -- "$here"/ftl_desktop-*.whl
    if [ $# -gt 1 ]; then
        fail "There are several wheels beside this script. Name the one to install."
    elif [ -f "$1" ]; then
        printf '%s' "$1"
    elif [ -f "$here/../ftl_desktop/version.py" ]; then
        dirname "$here"
    else
        fail "$usage"
    fi
}

make_runtime() {
    # One that works is upgraded in place, which keeps the plugin packages in it.
    if is_usable "$python" && pip --version >/dev/null 2>&1; then return; fi
    [ ! -d "$runtime" ] || echo "The earlier Python no longer works. Add any plugin packages again, with ftl-pip."
    for candidate in ${PYTHON:+"$PYTHON"} python3.13 python3.12 python3.11 python3; do
        if is_usable "$candidate"; then
            "$candidate" -I -m venv --clear "$runtime"
            return
        fi
    done
    command -v uv >/dev/null || fail "FTL Desktop needs Python 3.11 or later with its venv module, or else uv,
which fetches one without admin rights: https://docs.astral.sh/uv/
Install either, and run this again."
    uv venv --quiet --no-project --clear --seed --python 3.13 "$runtime"
}

install_package() {
    wheels=$(mktemp -d)
    trap 'rm -rf "$wheels"' EXIT
    pip wheel --no-deps --wheel-dir "$wheels" "$1"
    set -- "$wheels"/ftl_desktop-*.whl
    [ -f "$1" ] || fail "That source is not FTL Desktop."
    # Wheels alone: users have no compiler, and the newest numba has none for Intel Macs.
    pip install --only-binary :all: "$1"
    # pip passes over a wheel whose version is installed already.
    pip install --force-reinstall --no-deps "$1"
}

link() {
    if is_our_link "$bin/$2" || { [ ! -e "$bin/$2" ] && [ ! -L "$bin/$2" ]; }; then
        ln -sf "$runtime/bin/$1" "$bin/$2"
    else
        echo "$bin/$2 is another program's, and was left alone. Ours is $runtime/bin/$1"
    fi
}

add_menu_entry() {
    icon=$("$python" -I -c 'import ftl_desktop; print(ftl_desktop.__path__[0])')/gui/images/app.svg
    # Escaped for the quoted argument, and then for the file.
    program=$(printf '%s' "$runtime/bin/ftl-desktop" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    mkdir -p "$(dirname "$menu_entry")"
    cat >"$menu_entry" <<END
[Desktop Entry]
Type=Application
Name=FTL Desktop
Comment=Fleet size and cost for full-truck-load tenders
Exec="$program" %f
Icon=$icon
Categories=Office;
END
}

add_mac_app() {
    mkdir -p "$mac_app/Contents/MacOS"
    quoted=$(printf '%s' "$runtime/bin/ftl-desktop" | sed "s/'/'\\\\''/g")
    printf "#!/bin/sh\nexec '%s'\n" "$quoted" >"$mac_app/Contents/MacOS/ftl-desktop"
    chmod +x "$mac_app/Contents/MacOS/ftl-desktop"
    # Without an architecture, macOS would start a script under Rosetta.
    cat >"$mac_app/Contents/Info.plist" <<END
<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict>
<key>CFBundleName</key><string>FTL Desktop</string>
<key>CFBundleIdentifier</key><string>local.ftl-desktop</string>
<key>CFBundleExecutable</key><string>ftl-desktop</string>
<key>CFBundlePackageType</key><string>APPL</string>
<key>LSArchitecturePriority</key><array><string>$(uname -m)</string></array>
<key>NSAppleEventsUsageDescription</key><string>To read your tender in Excel, and write its result.</string>
</dict></plist>
END
}

install() {
    echo "Installing FTL Desktop into $home. This takes a few minutes."
    make_runtime
    install_package "$1"
    cmp -s "$0" "$home/install.sh" || { rm -f "$home/install.sh" && cat "$0" >"$home/install.sh"; }
    mkdir -p "$bin"
    link ftl ftl
    link ftl-desktop ftl-desktop
    link pip ftl-pip
    status=0
    if is_mac; then
        add_mac_app
        ftl excel install || status=3
    else
        add_menu_entry
    fi
    [ "$check" = no ] || ftl doctor || status=3
    printf '\nFTL Desktop is among your applications. In a terminal, try: '
    case :$PATH: in *:"$bin":*) echo "ftl demo" ;; *) printf '"%s" demo\n' "$bin/ftl" ;; esac
    printf 'To remove it: sh "%s" --uninstall\n' "$home/install.sh"
    exit $status
}

uninstall() {
    if [ ! -d "$runtime" ]; then
        echo "FTL Desktop is not installed in $home."
        return
    fi
    if is_mac; then
        ftl excel uninstall || echo "Excel's add-in is still there. Close Excel, and delete FTL Desktop.xlam from
$HOME/Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
        rm -rf "$mac_app"
    fi
    for name in ftl ftl-desktop ftl-pip; do
        if is_our_link "$bin/$name"; then rm "$bin/$name"; fi
    done
    rm -rf "$runtime"
    rm -f "$menu_entry" "$home/install.sh"
    rmdir "$home" 2>/dev/null || true
    echo "Removed FTL Desktop. Your files, settings and plugin folder are as they were."
}

check=yes
if [ "${1-}" = --no-check ]; then
    check=no
    shift
fi
[ $# -le 1 ] || fail "$usage"
case ${1-} in
    --uninstall) uninstall ;;
    -h | --help) echo "$usage" ;;
    -*) fail "$usage" ;;
    "") source=$(default_source) && install "$source" ;;
    git+*) install "$1" ;;
    # Made absolute, since pip would look a bare name up in its index, where it may be anyone's.
    *)
        [ -e "$1" ] || fail "$1 does not exist."
        install "$(cd "$(dirname "$1")" && pwd)/$(basename "$1")"
        ;;
esac
