import subprocess
import sys

from support import BUILD, ROOT


def test_the_checks_for_a_gpu_pass_on_the_cpu(monkeypatch):
    monkeypatch.setenv("RWNE_BUILD", str(BUILD))
    command = [sys.executable, ROOT / "scripts/test_gpu", "--device", "cpu", "--brief"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.count("ok  ") == 16 and "| best | cpu | reference |" in result.stdout
