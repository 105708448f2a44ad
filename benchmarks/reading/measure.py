"""python3 benchmarks/reading/measure.py COMMAND [WORD]: the figures of docs/limits.md.

Times the corbel COMMAND under a cap of 2 GB, on input past each limit, and on sound input of
two sizes. With WORD, only the rows whose names hold it.
"""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from inputs import Files, deck, each, flat, model, nl, qps, study, subsystems, tables, type_uses

MIB = 1 << 20
MEMORY_CAP = 2_000_000 * 1024


def copies(count: float, content: str = "") -> Files:
    return model(f"[subsystems.s]\ncount = {count}\n{content}")


def type_chain(depth: int, children: str) -> Files:
    uses = "".join(f'subsystems.{name}.type = "t{{after}}"\n' for name in children)
    chain = each("[types.t{k}]\n" + uses, depth)
    return model(f'subsystems.a.type = "t1"\n{chain}[types.t{depth + 1}]\n')


def optimum(file: str, uses: int) -> str:
    return each(
        f'subsystems.s{{k}} = {{{{ type = "optimum", file = "{file}", feed = ["p"] }}}}\n', uses
    )


def include_chain(depth: int, uses: int) -> Files:
    parts = {f"{k}.inc": f"INCLUDE {k + 1}.inc\n" * uses for k in range(depth)}
    return deck(1, "INCLUDE 0.inc\n") | parts | {f"{depth}.inc": "$\n"}


def sizing_deck(bays: int, constraints: int) -> Files:
    cards = "DESVAR,1,A,1.\nDVPREL1,1,PROD,1,A\n,1,1.\nDRESP1,1,W,WEIGHT\n"
    cards += "DRESP1,2,S,STRESS,ELEM,,2\n" + "DCONSTR,1,2,-1.,1.\n" * constraints
    text = deck(bays, cards, "DESOBJ=1\nDESSUB=1\n")["deck.bdf"]
    return {"deck.bdf": text.replace("SOL 101", "SOL 200")}


def nodes(text: str) -> Files:
    return tables(1) | {"nodes.csv": text}


PAST_A_LIMIT: dict[str, Callable[[], Files]] = {
    "model file size": lambda: model("#" * 16 * MIB),
    "study file size": lambda: study("#" * 16 * MIB),
    "table size": lambda: nodes("\n" * 257 * MIB),
    "nl size": lambda: {"model.nl": "\n" * 257 * MIB},
    "qps size": lambda: {"model.qps": "\n" * 257 * MIB},
    "formula depth": lambda: model(f'outputs.y = "{"(" * 7 * MIB}x{")" * 7 * MIB}"'),
    "formula depth, by products": lambda: model(f'outputs.y = "{"x*" * 7 * MIB}x"'),
    "type depth": lambda: type_chain(10_000, "a"),
    "types written out": lambda: type_chain(40, "ab"),
    "type in itself": lambda: model('subsystems.a.type = "t"\ntypes.t.subsystems.a.type = "t"'),
    "model in itself": lambda: model(optimum("model.toml", 1)),
    "uses of optimum": lambda: model(optimum("a.toml", 999)) | {"a.toml": model("")["model.toml"]},
    "copies": lambda: copies(1e7 + 1),
    "copies of copies": lambda: copies(5e6, "subsystems.t.count = 5e6"),
    "variables": lambda: copies(7e6, each("variables.v{k} = {{}}\n", 3)),
    "constraints": lambda: copies(5e6, each('constraints.c{k} = "x*index <= {k}"\n', 11)),
    "outputs": lambda: copies(5e6, each('outputs.y{k} = "x*index + {k}"\n', 11)),
    "list entries": lambda: model(
        'outputs.y0 = "x"\n' + each('outputs.y{k} = "concat(y{before}, y{before})"\n', 40)
    ),
    "jacobian": lambda: copies(1e5, 'variables.v = {}\nconstraints.c = "v*sum(s.v) <= 1"'),
    "toml brackets": lambda: model("a = " + "[" * 15 * MIB),
    "toml key": lambda: model("a." * 7 * MIB + "a = 1"),
    "program numbers": lambda: model(
        'program = { command = ["true"], inputs = ["x"], outputs = [{ name = "y", size = 2e9 }] }'
    ),
    "table cells": lambda: nodes("id,x,y,fixed\n" + "1,2,3,\n" * 5_000_001),
    "table cells, in 250 MiB": lambda: nodes("id,x,y,fixed\r\n" + "1,2,3,\r\n" * (250 * MIB // 8)),
    "table columns": lambda: nodes("id,x,y,fixed" + ",a" * 19_000_000),
    "table header": lambda: nodes("a\n" * 10_000_000 + "id,x,y,fixed\n"),
    "truss responses": lambda: (
        tables(500) | {"loads.csv": "case,node,fx\n" + each("{k},t1,1\n", 5000)}
    ),
    "nl declarations": lambda: nl(125_000),
    "nl terms": lambda: nl(1, "o16\n" * 1_500_000 + "v0\n"),
    "qps lines": lambda: qps(2_000_000),
    "deck lines": lambda: deck(1, each("GRID    {k:<8}        0.      0.      0.\n", 4_000_000)),
    "deck bytes": lambda: deck(1, "INCLUDE a.inc\n" * 500) | {"a.inc": ("$" * 999 + "\n") * 1000},
    "deck replication": lambda: deck(1, "GRID,99\n=,*1\n=2000000\n"),
    "deck replications": lambda: deck(1, "GRID,99\n=,*1\n" + "=100000\n" * 21),
    "include depth": lambda: include_chain(40, 1),
    "include count": lambda: include_chain(20, 2),
    "include in itself": lambda: deck(1, "INCLUDE deck.bdf\n"),
    "deck frames": lambda: deck(
        1, "GRID,9,1\nCROD,9,1,9,11\n" + each("CORD2R,{k},{after},0.,0.,0.,0.,0.,1.\n,1.\n", 9999)
    ),
    "deck sets": lambda: deck(1000, "SPC1,1,3,1,THRU,99999\n" * 5001, "SPC=1\n"),
    "deck design limits": lambda: sizing_deck(1000, 5001),
    "study cases": lambda: study("grid.p = { from = 1, to = 2, steps = 2e9 }"),
    "study samples": lambda: study(
        "samples = { count = 2e9, parameters.p = { from = 1, to = 2 } }"
    ),
    "study columns": lambda: study(
        each("grid.p{k} = [1]\n", 1001), each("parameters.p{k} = 1\n", 1001)
    ),
}

USUAL_SIZES: dict[str, tuple[Callable[[int], Files], int]] = {
    "model file, subsystems": (subsystems, 2000),
    "model file, variables": (flat, 2000),
    "model file, uses of a type": (type_uses, 2000),
    "tables, bays": (tables, 5000),
    "deck, bays": (deck, 5000),
    "nl, rows": (nl, 10_000),
    "qps, rows": (qps, 10_000),
}


def run(command: str, verb: str, files: Files) -> tuple[int, float, str]:
    """The exit status, the processor time, and the end of the first message."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        first = next(iter(files))
        words = ["study", first, "--out", "out"] if first == "study.toml" else [verb, first]
        files.clear()
        with tempfile.TemporaryFile("w+") as messages:
            process = subprocess.Popen(
                [command, *words],
                cwd=folder,
                stdout=subprocess.DEVNULL,
                stderr=messages,
                preexec_fn=cap,
            )
            _, status, usage = os.wait4(process.pid, 0)
            messages.seek(0)
            message = messages.readline().strip()
    return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, message[-90:]


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (15, 15))


def main(command: str, word: str = "") -> None:
    command = os.path.abspath(command)
    for name, files in PAST_A_LIMIT.items():
        if word in name:
            status, seconds, message = run(command, "solve", files())
            print(f"{name:28} exit {status} {seconds:5.2f} s  {message}", flush=True)
    for name, (make, usual) in USUAL_SIZES.items():
        for size in (usual, 10 * usual) if word in name else ():
            status, seconds, message = run(command, "analyze", make(size))
            print(f"{name:28} exit {status} {seconds:5.2f} s  {size} {message}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
