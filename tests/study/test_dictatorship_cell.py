import envyless as el


def test_the_lottery_is_studied_beside_a_goal(tmp_path):
    settings = {"houses": 5, "densities": 0.6, "valuations": "borda", "trials": 3, "jobs": 1}
    study = el.experiment(tmp_path, cells=["MEMW", "serial-dictatorship"], **settings)
    for best, drawn in zip(study.rows[::2], study.rows[1::2], strict=True):
        market = el.generate("borda", 5, 5, density=0.6, seed=drawn["seed"])
        metrics = el.serial_dictatorship(market, seed=drawn["seed"]).metrics
        assert drawn["total_envy"] == metrics.total_envy
        assert drawn["utilitarian"] == metrics.utilitarian <= best["utilitarian"]
        assert (drawn["status"], drawn["settled"]) == ("feasible", 1)
