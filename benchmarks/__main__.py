"""`python -m benchmarks [NAME...]` runs the bench_NAME modules, by default all of them."""

import importlib
import sys
from pathlib import Path

if __name__ == "__main__":
    found = sorted(
        path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*")
    )
    unknown = set(sys.argv[1:]) - set(found)
    if unknown:
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(found)}.")
    for name in sys.argv[1:] or found:
        print(f"\n{name}", flush=True)
        for result in importlib.import_module(f"benchmarks.bench_{name}").measure():
            print(f"  {result}", flush=True)
