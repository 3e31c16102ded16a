import sys
from pathlib import Path

# `python -m` puts the current folder first on the path, where a user's own tasks.py or methods.py
# would hide our packages.
_here = Path.cwd().resolve()
if _here != Path(__file__).resolve().parent.parent:
    sys.path[:] = [folder for folder in sys.path if Path(folder).resolve() != _here]

from benchmark.cli import main  # noqa: E402

main()
