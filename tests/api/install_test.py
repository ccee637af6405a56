import shutil
import subprocess
import sys

import pytest

from program import BUILD, DATA, ENVIRONMENT, ROOT, column, export, succeeds, thorough

pytestmark = thorough
CLIENT = """
#include <iostream>
#include <tollsweep/api/model.hpp>
int main(int, char** argv) {
  tollsweep::Model town(argv[2]);
  std::map<std::string, double> licence;
  for (const std::string& link : town.scheme_links("licence")) licence[link] = 5;
  std::cout << town.appraise(0, licence, "licence").revenue << ' ';
  tollsweep::Model day(argv[3]);
  const auto peak = day.appraise_by_period(0, {{{"am", "N2-N1"}, 2}, {{"midday", "N2-N1"}, 1}});
  if (day.periods().size() != 3 || peak.flow.size() != 3 * day.link_ids().size()) return 2;
  if (peak.benefit != day.appraise(0, {{"N2-N1", 2}}, "schedule").benefit) return 3;
  if (peak.benefit == day.appraise(0, {{"N2-N1", 2}}).benefit) return 4;
  tollsweep::Model model(argv[1]);
  const auto result = model.evaluate(0, {{"14", 0.6902}, {"15", 0.6902}, {"16", 0.6902}});
  std::cout << model.evaluate(0).objective << ' ' << result.objective << ' '
            << result.gradient.size();
  if (tollsweep::Model(argv[1], 3).evaluate(1).flow != model.evaluate(1).flow) return 1;
  try { model.evaluate(1, {{"99", 1}}); }
  catch (const std::exception& e) { std::cout << ' ' << e.what(); }
}
"""


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, env=ENVIRONMENT, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_the_installed_program_works_without_the_checkout(prefix, tmp_path):
    hide = [
        "unshare",
        "--map-root-user",
        "--mount",
        "sh",
        "-c",
        'mount -t tmpfs none "$0" && exec "$@"',
        str(ROOT),
    ]
    program = [*(hide if succeeds(*hide, "true") else []), prefix / "bin/tollsweep"]
    run(*program, "init", "example", cwd=tmp_path)
    run(*program, "run", "example/study.yaml", cwd=tmp_path)
    run(*program, "report", "study.h5", "-o", "report", cwd=tmp_path)
    assert (tmp_path / "report/cordon-curves.pdf").exists()
    assert bytes(ROOT) not in (prefix / "bin/tollsweep").read_bytes()


def test_a_cmake_project_can_use_the_library(prefix, tmp_path):
    assert [path.name for path in (prefix / "include").rglob("*.hpp")] == ["model.hpp"]
    (tmp_path / "client.cpp").write_text(CLIENT)
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(client CXX)\n"
        "find_package(tollsweep 0.1 REQUIRED)\n"
        "add_executable(client client.cpp)\ntarget_link_libraries(client tollsweep::tollsweep)\n"
    )
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path / "build")
    studies = ROOT / "jobs/table1.yaml", DATA / "format4.yaml", DATA / "format5.yaml"
    revenue, *words = run(tmp_path / "build/client", *studies).split(maxsplit=4)
    assert [float(revenue)] == pytest.approx(
        column(export(DATA / "format4.h5", "optima"), "revenue"), rel=1e-5
    )
    assert list(map(float, words[:3])) == pytest.approx([-317.583, 107.02, 18], abs=0.1)
    assert words[3] == "unknown link '99'"


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's dpkg-dev")
def test_cpack_makes_a_debian_package_that_names_its_dependencies(tmp_path):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("tollsweep_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(
        name in depends
        for name in ("libhdf5", "openmpi-bin", "python3-matplotlib", "python3-pandas")
    )
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert run(tmp_path / "root/usr/bin/tollsweep", "--version").startswith("tollsweep ")
    modules = tmp_path / "root/usr/lib/python3/dist-packages"
    code = f"import tollsweep; print(tollsweep.run({str(ROOT / 'jobs/table1.yaml')!r}, quiet=True))"
    assert "complete" in run(
        "env", f"PYTHONPATH={modules}", sys.executable, "-c", code, cwd=tmp_path
    )
