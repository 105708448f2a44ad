import corbel
import numpy as np
import pytest


def test_a_cantilever_has_the_results_of_beam_theory(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,x,y,fixed\nwall,0,0,fixed\ntip,100,0,\n")
    (tmp_path / "members.csv").write_text("id,node_a,node_b\narm,wall,tip\n")
    (tmp_path / "loads.csv").write_text("case,node,fx,fy\nside,tip,0,-1\npush,tip,-1,0\n")
    (tmp_path / "model.toml").write_text("""
        [subsystems.frame]
        type = "frame"
        nodes = "nodes.csv"
        members = "members.csv"
        loads = "loads.csv"
        modulus = 1200
        density = 3
        section = { type = "rectangle", b = 1, h = 2 }
    """)
    (frame,) = corbel.analyze(tmp_path / "model.toml").trusses
    assert frame.reaction[0, 0] == pytest.approx([0, 1, 0, 0, 0, 100])
    assert frame.rotation[1, 0, 2] == pytest.approx(-1e4 / 1600)
    assert abs(frame.forces[0, 0, 3:6]) == pytest.approx([100, 50, 0], abs=1e-9)
    assert frame.dimensions["h"].tolist() == [2]
    lowest = 1.875104069**2 / (2e4 * np.pi) * np.sqrt(800 / 6)
    assert frame.frequencies[0] == pytest.approx(lowest)
    assert abs(frame.mode_shapes[0, 1]) == pytest.approx([0, 1, 0], abs=1e-6)
    assert frame.buckling_factors[1][0] == pytest.approx(np.pi**2 * 800 / 4e4)
