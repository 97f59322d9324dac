"""Writes the two files through which `import pyomo.environ` registers the solver."""

from pathlib import Path

# Python runs a .pth line that starts with `import`. An error there would show at every start.
START = "try: import _adaptive_lp_hook as hook; hook.install()\nexcept Exception: pass"


def write_hook(project: Path, site: Path) -> None:
    site.mkdir(parents=True, exist_ok=True)
    (site / "_adaptive_lp_hook.py").write_bytes((project / "pyomo_plugin/_hook.py").read_bytes())
    (site / "adaptive_lp.pth").write_text(f"import sys; exec({START!r}, {{}})\n", encoding="ascii")
