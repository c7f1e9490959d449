"""Checks the libraries that auditwheel put into an unpacked wheel, and adds their licences to it.

Usage: wheel_licences.py LIST_OF_ALLOWED_PACKAGES UNPACKED_WHEEL
"""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import files
from pathlib import Path

# Their code is in the headers that efce is compiled with.
COMPILED_IN = {
    "libboost-dev": "BSL-1.0",
    "libcli11-dev": "BSD-3-Clause",
    "nlohmann-json3-dev": "MIT",
}

PREFACE = """\
This wheel carries libraries from the Debian packages below, unchanged but for the names and the
search paths that auditwheel gave them. They are shared libraries in efce.libs/, and you may replace
any of them. `apt-get source SOURCE=VERSION`, or snapshot.debian.org, gives the source of each.
Each package's copyright file is beside this one, and common-licenses/ has the texts that they name.
"""


def output_of(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def package_of(library: Path) -> str:
    """The Debian package of a library that auditwheel has put a hash into the name of."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name, count=1)
    folder = sysconfig.get_config_var("MULTIARCH")
    owners = output_of("dpkg-query", "--search", f"*/{folder}*/{name}").splitlines()
    return owners[0].partition(":")[0]


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    listing, wheel = map(Path, sys.argv[1:])
    lines = [line for line in listing.read_text().splitlines() if line and not line.startswith("#")]
    allowed = {package: terms for package, terms in (line.split(maxsplit=1) for line in lines)}
    carried = sorted({package_of(library) for library in (wheel / "efce.libs").iterdir()})
    if unknown := [package for package in carried if package not in allowed]:
        sys.exit(
            f"{listing} lacks {', '.join(unknown)}: read their licences, and add those that suit"
        )

    (metadata,) = wheel.glob("*.dist-info")
    folder = metadata / "licenses" / "bundled"
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    rows = []
    for package, terms in ({each: allowed[each] for each in carried} | COMPILED_IN).items():
        shutil.copy(f"/usr/share/doc/{package}/copyright", folder / f"{package}.txt")
        layout = "--showformat=${source:Package}=${source:Version}\n"
        source = output_of("dpkg-query", "--show", layout, package).splitlines()[0]
        rows.append(f"{package:<24}{terms:<42}{source}\n")
    # nanobind is compiled in too, and comes from PyPI.
    (notice,) = (
        file
        for file in files("nanobind") or []
        if file.name == "LICENSE" and "dist-info" in str(file)
    )
    (folder / "nanobind.txt").write_text(notice.read_text())
    (folder / "README.txt").write_text(f"{PREFACE}\n{''.join(rows)}")
    print(f"The wheel carries the libraries of {len(carried)} packages, whose licences all suit.")


if __name__ == "__main__":
    main()
