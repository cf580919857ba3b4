import os
import shutil
import subprocess
import sys

from tests.support import ROOT


def test_the_cache_notices_an_edit_in_another_file(tmp_path):
    package = tmp_path / "vied"
    package.mkdir()
    (package / "__init__.py").touch()
    shutil.copy(ROOT / "vied" / "jit.py", package)
    (package / "caller.py").write_text(
        "from vied.jit import compiled\nfrom vied.limits import LIMIT\n@compiled\ndef limit(): return LIMIT\n"
    )
    script = "from vied.caller import limit; from vied.jit import is_cached; print(is_cached(limit), limit())"
    environment = os.environ | {"VIED_CACHE_DIR": str(tmp_path / "cache")}

    def start(limit):
        (package / "limits.py").write_text(f"LIMIT = {limit}\n")
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    assert [start(1), start(1), start(2)] == ["False 1", "True 1", "False 2"]
