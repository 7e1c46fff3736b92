# Sourced by the scripts beside it, once they have set $root.

venv=$root/.venv

# Prints the name of a Python that is new enough.
find_python() {
    local name
    for name in python3 python python3.{11..20}; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' </dev/null >/dev/null 2>&1; then
            echo "$name"
            return
        fi
    done
    echo "Slewtrack needs Python 3.11 or newer, and none is on PATH." >&2
    return 1
}

# prepare run|test: brings .venv up to date. Standard input and output stay the caller's own.
prepare() {
    local installer=$root/scripts/install.py python
    if "$venv/bin/python" -I -S "$installer" "$1" --check </dev/null >/dev/null 2>&1; then
        return
    fi
    python=$(find_python)
    "$python" -I "$installer" "$1" </dev/null >&2
}

# Packages are installed uncompiled, so without a bytecode cache every start would compile them afresh.
unset PYTHONDONTWRITEBYTECODE
