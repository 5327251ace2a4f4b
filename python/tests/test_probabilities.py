"""Rates, time courses, probabilities and cohorts."""

import pickle

import pandas
import pytest

import banc


@pytest.fixture
def cell(project):
    return banc.load(project / "examples/apoptosis.bnd")


def test_probabilities_are_of_the_files_read_outs_or_of_attractors(cell):
    survival, death = cell.probabilities()
    assert survival.readouts == {"Apoptosis": "off", "Survival": "on"}
    assert survival.probability + death.probability == pytest.approx(1)
    assert [it.probability for it in cell.probabilities([])] == pytest.approx([survival.probability, death.probability])
    for readout in (None, []):
        estimated = cell.probabilities(readout, samples=5000)
        assert (
            estimated.unsettled == 0 and estimated[0].estimate.low < survival.probability < estimated[0].estimate.high
        )
        assert {"probability", "interval_low", "unsettled"} <= set(estimated.to_pandas().columns)


def test_a_model_is_read_with_other_settings_and_pickled_with_them(project, tmp_path):
    (tmp_path / "slow.cfg").write_text("$u_NFkB = 0.25;")
    path = project / "examples/apoptosis.bnd"
    configured = pickle.loads(pickle.dumps(banc.load(path, config=[path.with_suffix(".cfg"), tmp_path / "slow.cfg"])))
    assert configured.probabilities() == banc.load(path, define={"u_NFkB": 0.25}).probabilities()
    with pytest.warns(banc.ModelWarning, match="cfg"):
        configured.save(tmp_path / "again.bnd")
    configured.save(tmp_path / "again.cfg")
    assert banc.load(tmp_path / "again.bnd").probabilities() == configured.probabilities()


def test_a_course_is_tidy_and_shows_its_curves(cell):
    course = cell.simulate(samples=500, time=2, tick=0.5, schedule={"TNF": {0: 1, 1.25: 0}}, readout=["TNF", "NFkB"])
    assert course.times == [0, 0.5, 1, 1.5] and course.on["TNF"].probabilities == [1, 1, 0.5, 0]
    frame = course.to_pandas()
    assert list(frame[frame.kind == "phenotype"].groupby("time").probability.sum()) == pytest.approx([1] * 4)
    assert course._repr_svg_().startswith("<svg")
    with pytest.raises(banc.UsageError, match="`time` is for `samples`"):
        cell.simulate(time=3)


def test_a_cohort_may_be_a_file_a_frame_or_a_dict(cell, project):
    table = project / "examples/patients.csv"
    cohort = cell.screen(mutants=table, probabilities=True)
    assert cell.screen(mutants=pandas.read_csv(table), probabilities=True).to_pandas().equals(cohort.to_pandas())
    one = {"Patient 4": {"$u_NFkB": 2, "$transcription": 0.4, "start XIAP": 0.2, "FLIP": 0}}
    assert cell.screen(mutants=one, probabilities=True)[1] == cohort[4]
    assert "<h2>Mutants</h2>" in cohort.render("html")
    assert cohort[4].defined == {"u_NFkB": 2, "transcription": 0.4}
    assert cohort[4].phenotypes["Survival"].shift == -cohort[0].probabilities["Survival"].probability
    parts = [cell.shard_screen(part, 2, mutants=table, samples=300, time=4) for part in (1, 2)]
    merged = banc.merge(parts)
    assert merged == cell.screen(mutants=table, samples=300, time=4)
    assert list(merged.to_pandas().columns[:6]) == [
        *("mutant", "complete", "Apoptosis", "Apoptosis error", "Apoptosis shift", "Apoptosis shift error")
    ]
