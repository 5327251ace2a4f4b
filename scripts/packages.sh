#!/bin/bash
# Defines `provide_packages` and `provide_python`, for scripts that run at the top of the project.

# Makes the programs of these Debian packages available to the calling script.
provide_packages() {
    local package missing=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu. The tests need: $*" >&2
        return
    fi
    for package in "$@"; do
        if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        return
    fi
    if ((EUID == 0)); then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
    else
        unpack_packages "$PWD/target/packages" "${missing[@]}"
        use_unpacked_packages "$PWD/target/packages/root"
    fi
}

# Enters an environment under target/ that has these groups of packages from pyproject.toml.
provide_python() {
    local group options=()
    export VIRTUAL_ENV=$PWD/target/python
    if [[ ! -x $VIRTUAL_ENV/bin/python ]]; then
        python3 -m venv --without-pip "$VIRTUAL_ENV"
    fi
    PATH=$VIRTUAL_ENV/bin:$PATH
    if [[ ! -x $VIRTUAL_ENV/bin/pip ]] && ! python -m ensurepip --default-pip >/dev/null 2>&1; then
        # Debian keeps pip out of Python. Its wheel can run, and so install itself.
        unpack_packages "$PWD/target/pip" --reinstall python3-pip-whl
        local wheel=(target/pip/root/usr/share/python-wheels/pip-*.whl)
        python "${wheel[0]}/pip" install --quiet "${wheel[0]}"
    fi
    for group in "$@"; do
        options+=(--group "$group")
    done
    pip install --quiet "pip>=25.1"
    pip install --quiet "${options[@]}"
}

# Downloads packages, with whatever they need that is not installed, and unpacks them in FOLDER/root.
unpack_packages() {
    local folder=$1 archive
    shift
    if [[ -e $folder/unpacked && $(<"$folder/unpacked") == "$*" ]]; then
        return
    fi
    mkdir -p "$folder"/{lists/partial,cache/archives/partial,root}
    local own=(-qq -o "Dir::State::Lists=$folder/lists" -o "Dir::Cache=$folder/cache" -o Debug::NoLocking=true)
    # The system's hooks would try to tidy the system's cache.
    printf '#clear APT::Update::Post-Invoke;\n#clear APT::Update::Post-Invoke-Success;\n' >"$folder/apt.conf"
    own+=(-c "$folder/apt.conf")
    apt-get "${own[@]}" update
    apt-get "${own[@]}" install -y --download-only --no-install-recommends "$@"
    for archive in "$folder"/cache/archives/*.deb; do
        dpkg-deb --extract "$archive" "$folder/root"
    done
    relocate "$folder/root"
    echo "$*" >"$folder/unpacked"
}

# Does what the packages' own set-up would have done, and points their absolute paths into ROOT.
relocate() {
    local root=$1 link target
    while IFS= read -r -d '' link; do
        target=$(readlink "$link")
        if [[ -e $root$target ]]; then
            ln -sfn "$root$target" "$link"
        fi
    done < <(find "$root" -type l -lname '/*' -print0)
    if [[ -e $root/usr/lib/R/bin/R ]]; then
        sed -i -E "s#^(R_(HOME|SHARE|INCLUDE|DOC)_DIR)=(/usr.*)#\1='$root\3'#" "$root/usr/lib/R/bin/R" "$root/usr/bin/R"
        cp "$root/usr/lib/R/etc/Renviron.ucf" "$root/etc/R/Renviron"
        ln -sfn "$root/etc/R/Renviron" "$root/usr/lib/R/etc/Renviron"
    fi
}

use_unpacked_packages() {
    local root=$1 libraries
    libraries=$(find "$root" -name 'lib*.so*' -not -path '*/R/*' -printf '%h\n' | sort -u | paste -sd :)
    export PATH=$root/usr/bin:$root/bin:$PATH
    export LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    if [[ -d $root/usr/lib/R/site-library ]]; then
        export R_LIBS=$root/usr/lib/R/site-library${R_LIBS:+:$R_LIBS}
    fi
    if [[ -e $root/usr/lib/R/bin/R ]]; then
        export RHOME=$root/usr/lib/R
    fi
    if [[ -d $root/usr/share/nvim/runtime ]]; then
        export VIMRUNTIME=$root/usr/share/nvim/runtime
    fi
}
