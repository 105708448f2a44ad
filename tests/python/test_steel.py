import corbel
import pytest
from corbel import subsystems as parts


def test_a_model_file_gets_its_sections_checks_and_sheets(tmp_path):
    result = corbel.solve("examples/steel/portal/model.toml")
    (frame,) = result.trusses
    assert result.stock.mass == pytest.approx(2407.4, abs=0.1)
    assert sum(row.mass for row in frame.quantities) == pytest.approx(result.objective)
    sheet = frame.sheet("left_rafter")
    assert sheet.section == result.stock.sections["frame.area[rafter]"]
    worst = max(check.utilisation for check in sheet.checks)
    assert worst == pytest.approx(result.utilisation["frame.strength[left_rafter]"])
    assert "M_cr = C_1*N_E*" in str(sheet)
    result.write_report("report.html")
    result.write_quantities("quantities.csv")
    assert sheet.section in (tmp_path / "report.html").read_text()
    assert sheet.section in (tmp_path / "quantities.csv").read_text()


def test_a_braced_beam_takes_the_lightest_section_with_its_plastic_moment():
    layout = parts.Layout(
        nodes=[parts.Node("a", (0, 0), "pinned"), parts.Node("b", (6000, 0), "y")],
        members=[parts.Member("beam", "a", "b")],
        member_loads=[parts.MemberLoad("floor", "beam", (0, -30))],
    )
    steel = parts.SteelDesign(
        ["IPE"],
        parts.DesignCode("en1993", 235),
        length_unit="mm",
        groups=[parts.SteelGroup("beam", unbraced=0.05)],
    )
    design = parts.FrameDesign(plane=True, modulus=210000, density=7.85e-6)
    model = corbel.Model()
    model.minimize(parts.steel_frame(model.subsystem("frame"), layout, design, steel))
    # 135 kN m needs 574 cm³: an IPE 270 has 484, and an IPE 300 has 628.
    assert corbel.solve(model).trusses[0].stock == ["IPE300"]


def test_variables_take_values_and_whole_numbers():
    model = corbel.Model()
    x = model.variable("x", values=[0.5, 2.5, 4])
    n = model.variable("n", 1, 20, integer=True)
    model.require("enough", x * n >= 11)
    model.minimize(3 * x + n)
    result = corbel.solve(model)
    assert (result.variables["x"], result.variables["n"]) == (2.5, 5)
    assert result.stock.continuous_objective == pytest.approx(2 * 33**0.5, rel=1e-5)


def test_stock_sizes_have_a_report_of_their_own(tmp_path):
    folder = "examples/trusses/footbridge"
    design = parts.choose_stock(corbel.solve(f"{folder}/model.toml"), f"{folder}/tubes.csv")
    assert design.result.objective == pytest.approx(design.mass)
    assert sum(row.mass for row in design.result.trusses[0].quantities) == pytest.approx(
        design.mass
    )
    design.result.write_report("report.html")
    assert design.result.trusses[0].stock[0] in (tmp_path / "report.html").read_text()
