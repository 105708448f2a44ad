"""Input files of any size. Each function gives files by name; the first is the one to open."""

Files = dict[str, str]

SMALL_MODEL = 'parameters.p = 1\nvariables.x = { start = 1 }\nobjective.minimize = "(x - p)^2"\n'
TRUSS = """objective.minimize = "truss.mass"
[subsystems.truss]
type = "truss"
nodes = "nodes.csv"
members = "members.csv"
loads = "loads.csv"
modulus = 2e11
density = 7850
area = { lower = 1e-4, upper = 1, start = 0.01 }
tension_limit = 2e8
compression_limit = 2e8
"""


def each(pattern: str, count: int) -> str:
    """The pattern for k = 1 to count, with `{k}`, `{before}` and `{after}` filled in."""
    return "".join(pattern.format(k=k, before=k - 1, after=k + 1) for k in range(1, count + 1))


def model(more: str) -> Files:
    return {"model.toml": SMALL_MODEL + more}


def study(more: str, model_more: str = "") -> Files:
    return {"study.toml": 'model = "model.toml"\n' + more} | model(model_more)


def subsystems(count: int) -> Files:
    return model(
        each(
            "[subsystems.s{k}]\nvariables.t = {{ lower = 0.1, upper = 9, start = 1 }}\n"
            'outputs.w = "t*x + {k}"\nconstraints.c = "w/t^2 <= 3*p"\n',
            count,
        )
    )


def flat(count: int) -> Files:
    """Everything in the root, with one long sum."""
    return model(
        'outputs.y0 = "x"\n'
        + each(
            "parameters.p{k} = {k}\nvariables.v{k} = {{ start = 1 }}\n"
            'outputs.y{k} = "v{k}*p{k} + y0"\nconstraints.c{k} = "y{k} <= y{before}"\n',
            count,
        )
        + f'constraints.total = "x{each(" + v{k}", count)} <= 1"\n'
    )


def type_uses(count: int) -> Files:
    return model(
        '[types.t]\ninputs = ["q"]\nvariables.v = { start = 1 }\nconstraints.c = "q/v <= 1"\n'
        + each('[subsystems.s{k}]\ntype = "t"\ninputs.q = "{k}*x"\n', count)
    )


def tables(bays: int) -> Files:
    """A row of two-bar brackets: two members a bay."""
    return {
        "model.toml": TRUSS,
        "nodes.csv": "id,x,y,fixed\n1,1,0,xy\n"
        + each("{after},{after},0,xy\nt{k},{k}.5,1,\n", bays),
        "members.csv": "id,node_a,node_b\n" + each("a{k},{k},t{k}\nb{k},{after},t{k}\n", bays),
        "loads.csv": "case,node,fx,fy\n" + each("1,t{k},0,-1e3\n", bays),
    }


def deck(bays: int, more: str = "", control: str = "") -> Files:
    bay = (
        "GRID,1{after},,{after}.,0.,0.,,123\nGRID,2{k},,{k}.5,1.,0.,,3\nPROD,{k},1,.01\n"
        "CROD,1{k},{k},1{k},2{k}\nCROD,2{k},{k},1{after},2{k}\nFORCE,1,2{k},,1.+3,0.,-1.\n"
    )
    return {
        "deck.bdf": f"SOL 101\nCEND\nLOAD=1\n{control}BEGIN BULK\nMAT1,1,2.+11,,.3,7850.\n"
        f"GRID,11,,1.,0.,0.,,123\n{each(bay, bays)}{more}ENDDATA\n"
    }


def nl(rows: int, objective: str = "n0\n") -> Files:
    """x[k-1] x[k] + x[k] <= k."""
    header = f"g3 1 1 0\n{rows + 1} {rows} 1 0 0\n{rows} 0\n0 0\n{rows + 1} 0 0\n0 0 0 1\n"
    header += f"0 0 0 0 0\n{2 * rows} 0\n0 0\n0 0 0 0 0\n"
    return {
        "model.nl": header
        + each("C{before}\no2\nv{before}\nv{k}\n", rows)
        + f"O0 0\n{objective}r\n"
        + each("1 {k}\n", rows)
        + "b\n"
        + "0 0 9\n" * (rows + 1)
        + each("J{before} 2\n{before} 0\n{k} 1\n", rows)
    }


def qps(rows: int) -> Files:
    return {
        "model.qps": "NAME chain\nROWS\n N f\n L r0\n"
        + each(" L r{k}\n", rows)
        + "COLUMNS\n"
        + each(" x{k} f -1 r{before} 1\n x{k} r{k} 2\n", rows)
        + "RHS\n"
        + each(" b r{k} {k}\n", rows)
        + "QUADOBJ\n"
        + each(" x{k} x{k} 2\n", rows)
        + "ENDATA\n"
    }
