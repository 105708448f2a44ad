"""The wing box of examples/wing: its statics against CalculiX, and its sizing."""

import json
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from problems import WORK
from runs import Bench, Run, execute

sys.path.append(str(Path(__file__).parents[2] / "examples" / "wing"))
import generate

# Bays, strips and elements, by the number of freedoms that they give, nearly.
MESHES = {10_000: (22, 1, 4), 100_000: (22, 1, 12), 1_000_000: (91, 4, 12)}


def written(freedoms: int) -> tuple[generate.WingBox, Path]:
    wing, folder = generate.WingBox(*MESHES[freedoms]), WORK / f"wing_{freedoms}"
    generate.write_wing(wing, folder)
    return wing, folder


def name_of(wing: generate.WingBox) -> str:
    return f"Wing of {6 * len(wing.numbers):,} freedoms and {len(wing.panels):,} panels"


def run_sizing(bench: Bench, freedoms: int, threads: int = 2) -> Run:
    wing, folder = written(freedoms)
    return bench.solve_command(name_of(wing), folder / "model.toml", threads, 60 * bench.limit)


def calculix_input(wing: generate.WingBox) -> Iterator[str]:
    """One step with the first subcase, which favours CalculiX: Corbel solves both."""
    yield "*NODE"
    for place, number in wing.numbers.items():
        yield f"{number}," + ",".join(f"{part:.5f}" for part in wing.position(place))
    yield "*ELEMENT,TYPE=S4,ELSET=SHELLS"
    for number, quad in enumerate((quad for panel in wing.panels for quad in panel.quads), 1):
        yield f"{number}," + ",".join(map(str, quad))
    yield f"*NSET,NSET=TIP\n{wing.numbers[max(wing.numbers)]}"
    yield f"*MATERIAL,NAME=METAL\n*ELASTIC\n{generate.MODULUS},{generate.POISSON}"
    yield f"*DENSITY\n{generate.DENSITY}"
    yield f"*SHELL SECTION,ELSET=SHELLS,MATERIAL=METAL\n{generate.THICKNESS}\n*BOUNDARY"
    yield from (f"{number},1,6" for number in wing.root())
    factor = generate.LOAD_FACTORS[0]
    yield f"*STEP\n*STATIC\n*DLOAD\nSHELLS,GRAV,{9.81 * factor:.4f},0,0,-1\n*CLOAD"
    yield from (f"{number},3,{factor * lift:.3f}" for number, lift in wing.lift().items())
    yield "*NODE PRINT,NSET=TIP\nU\n*END STEP"


def run_statics(bench: Bench, freedoms: int) -> tuple[Run, Run]:
    """Corbel's and CalculiX's, each from its file. Their tips must rise alike."""
    wing, folder = written(freedoms)
    (folder / "wing.inp").write_text("\n".join(calculix_input(wing)) + "\n")
    command = [bench.programs / "corbel", "analyze", folder / "wing.bdf", "--quiet"]
    calculix = ["env", "-C", folder, "OMP_NUM_THREADS=2", shutil.which("ccx"), "wing"]

    def timed(solver: str, words: Sequence[object]) -> Run:
        run = Run(name_of(wing) + ", statics", solver)
        execute(run, words, bench.limit)
        return run

    ours, peer = bench.in_turns(
        lambda: timed("Corbel", command), lambda: timed("CalculiX", calculix)
    )
    if not ours.fault and not peer.fault:
        execute(Run("", ""), [*command, "--json", folder / "statics.json"], bench.limit)
        moves = json.loads((folder / "statics.json").read_text())["cases"][0]["displacement"]
        ours.objective = moves[str(wing.numbers[max(wing.numbers)])][2]
        peer.objective = float((folder / "wing.dat").read_text().split()[-1])
        if abs(ours.objective / peer.objective - 1) > 0.03:
            ours.fault = (
                f"the tip rises by {ours.objective:.4g}, and in CalculiX by {peer.objective:.4g}"
            )
    return ours, peer
