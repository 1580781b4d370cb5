import hpeiam


def test_tune_picks_what_auto_uses(ds1, result):
    tuning = hpeiam.tune(ds1, iterations=3)
    assert tuning.iterations == result.iterations
    assert tuning.table.iterations.tolist() == [0, 1, 2, 3]
    assert tuning.table.validation_error[:2].tolist() == result.history.validation_error.tolist()


def test_tune_over_membership_functions(ds1):
    table = hpeiam.tune(ds1, "weibull", 2, n_mfs=[2, 3]).table
    assert table.pick.sum() == 1
    assert table.query("iterations == 2").mse.nunique() == 2
