"""Installing from an archive and from a git URL, outside the checkout, and using what arrives."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from conftest import ROOT, call

FRONT = 7.71837

PROGRAM = """
#include <brink.h>
#include <stdio.h>

int main(void)
{
    brink_problem *problem = brink_problem_create();
    brink_solver *solver = NULL;
    double x = 0;
    if (brink_problem_read_file(problem, "lock-release.yaml") ||
        brink_solver_create(problem, &solver) || brink_solver_run(solver, NULL) ||
        brink_solver_end_value(solver, BRINK_RIGHT, "x", &x))
        return 1;
    return printf("%.17g", x) < 0;
}
"""


def commit_working_tree(place):
    """So that what is tested is what is here, committed or not."""
    listed = call("git", "-C", ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (place / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, place / name)
    git = ["git", "-C", place, "-c", "user.name=Brink", "-c", "user.email=brink@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        call(*git, *words)


def from_archive(origin, prefix):
    call("meson", "setup", "dist", origin)
    call("meson", "dist", "-C", "dist", "--no-tests")
    [archive] = Path("dist/meson-dist").glob("*.tar.xz")
    call("tar", "xf", archive)
    source = archive.name.removesuffix(".tar.xz")
    call("meson", "setup", f"{source}/build", source, "--prefix", prefix)
    call("meson", "install", "-C", f"{source}/build")
    return source


def from_git(origin, prefix):
    call("git", "clone", origin.as_uri(), "clone")
    call("clone/dev", "install", prefix)
    return "clone"


@pytest.mark.parametrize("install", [from_archive, from_git])
def test_an_installed_brink_runs_the_lock_release(install, tmp_path):
    origin, prefix = tmp_path / "origin", tmp_path / "prefix"
    commit_working_tree(origin)
    shutil.rmtree(install(origin, prefix))
    shutil.rmtree(origin)
    [library] = prefix.rglob("libbrink.so.0")

    command = prefix / "bin/brink"
    call(command, "examples", "lock-release")
    call(command, "run", "lock-release.yaml")
    front = float(Path("lock-release.out/ends.csv").read_text().splitlines()[-1].split(",")[2])
    assert abs(front - FRONT) < 1e-3

    Path("front.c").write_text(PROGRAM)
    found = {**os.environ, "PKG_CONFIG_PATH": str(library.parent / "pkgconfig")}
    flags = call("pkg-config", "--cflags", "--libs", "brink", env=found).split()
    call("cc", "front.c", *flags, f"-Wl,-rpath,{library.parent}", "-o", "front")
    assert abs(float(call("./front")) - FRONT) < 1e-3
    assert "[libbrink.so.0]" in call("readelf", "-d", "front")
    exported = call("nm", "-D", "--defined-only", library).splitlines()
    assert all(" brink_" in line for line in exported)

    script = "import brink; print(brink.run('lock-release.yaml').ends['right']['x'][-1])"
    alone = {**os.environ, "PYTHONPATH": "", "PYTHONUSERBASE": str(prefix)}  # as ~/.local is
    assert float(call(sys.executable, "-c", script, env=alone)) == front

    assert "brink sweep" in call("man", "-l", prefix / "share/man/man1/brink.1")
    assert (prefix / "share/brink/examples/flood.csv").exists()
