"""Check that nobody needs a compiler: `python .ci/wheels.py`.

pip must resolve the project from wheels alone: for Windows, both kinds of Mac and Linux on Arm, on
each Python that the classifiers in pyproject.toml name. Nothing is installed.
"""

import json
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MARKERS = "os_name", "sys_platform", "platform_system", "platform_machine"
# pip expands a macOS tag to those of older versions, but not a manylinux tag.
MANYLINUX_ARM = tuple(f"manylinux_2_{minor}_aarch64" for minor in range(17, 37))
# The name of a system: its wheel tags, and its values of MARKERS.
SYSTEMS = {
    "Windows": (["win_amd64"], ("nt", "win32", "Windows", "AMD64")),
    "Apple silicon": (["macosx_14_0_arm64"], ("posix", "darwin", "Darwin", "arm64")),
    "Intel Mac": (["macosx_14_0_x86_64"], ("posix", "darwin", "Darwin", "x86_64")),
    "Linux on Arm": (MANYLINUX_ARM, ("posix", "linux", "Linux", "aarch64")),
}
SHOWN = "numba", "numpy", "ortools", "scipy"
# Whatever --platform says, pip judges markers by the system that it runs on.
PIP_WITH_MARKERS = """
import json, sys
from pip._internal.cli.main import main
from pip._vendor.packaging import markers
environment = markers.default_environment() | json.loads(sys.argv[1])
markers.default_environment = environment.copy
sys.exit(main(sys.argv[2:]))
"""


def claimed_pythons():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return re.findall(r"Python :: (3\.\d+)", " ".join(project["classifiers"]))


def resolves(wheel, system, python):
    """Whether it does. Prints the versions that pip chose, or its error."""
    tags, marker_values = SYSTEMS[system]
    markers = dict(zip(MARKERS, marker_values, strict=True))
    markers |= {"python_version": python, "python_full_version": f"{python}.0"}
    report = wheel.with_name("report.json")
    command = [sys.executable, "-c", PIP_WITH_MARKERS, json.dumps(markers), "install", "--quiet"]
    command += ["--dry-run", "--ignore-installed", "--only-binary=:all:", f"--report={report}"]
    command += [*(f"--platform={tag}" for tag in tags), f"--python-version={python}"]
    command += [f"--target={wheel.with_name('unused')}", wheel]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        print(f"{system}, Python {python}: FAILED\n{done.stderr}", flush=True)
        return False
    chosen = [one["metadata"] for one in json.loads(report.read_text())["install"]]
    versions = sorted(f"{one['name']} {one['version']}" for one in chosen if one["name"] in SHOWN)
    print(f"{system}, Python {python}: {', '.join(versions)}", flush=True)
    return True


def main():
    with tempfile.TemporaryDirectory() as folder:
        build = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, ROOT]
        subprocess.run(build, check=True)
        (wheel,) = Path(folder).glob("*.whl")
        passed = [resolves(wheel, one, python) for one in SYSTEMS for python in claimed_pythons()]
    sys.exit(not passed or not all(passed))


if __name__ == "__main__":
    main()
