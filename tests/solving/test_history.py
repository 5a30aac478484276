"""From past costs to a decision and its promise."""

import copy
import itertools
import json
import math
import random
import statistics

import pytest
from harness import IS_SANITIZED, endless, eventually, refusal, run, seeds, solve, validate, worst_case
from problems import PROBLEMS

FITS = {"budget": "budget", "ellipsoid": "ellipsoid", "scenarios": "scenarios"}


def days_around(rng, costs, count, gaps=0.0):
    """Cheap things have the wider spread, and all share some of each day's luck."""
    typical = statistics.median(costs) or 1
    days = []
    for _ in range(count):
        luck = rng.expovariate(1)
        day = [c * (1 + (luck + rng.expovariate(1)) * (0.6 if c < typical else 0.05)) for c in costs]
        days.append([None if rng.random() < gaps else round(cost, 2) for cost in day])
    return days


def job_of(problem, days, **settings):
    problem = {key: value for key, value in problem.items() if key != "costs"}
    return {"problem": problem, "uncertainty": {"type": "history", "observations": days, **settings}}


def picking(days, choose=1, **settings):
    return job_of({"type": "selection", "choose": choose}, days, **settings)


def treacherous(count=100):
    """The first is the cheapest on average, and costs 30 on every fifth day."""
    return [[1 if t % 5 else 30, 12 + t % 2, 20 + t % 3] for t in range(count)]


def warned(result):
    return {warning["code"]: warning["detail"] for warning in result.get("warnings", [])}


def value_of(solution, day, fitted):
    pairs = zip(solution["indices"], solution["values"], strict=True)
    return sum(amount * (fitted[j] if day[j] is None else day[j]) for j, amount in pairs)


def assert_backtest_follows(job, result):
    history, given = result["history"], job["uncertainty"]
    held = [given["observations"][t] for t in history["held_out"]]
    plain = history["backtest"]["plain"]
    for solution, claimed in (
        (result["solution"], history["backtest"]["decision"]),
        (plain["solution"], plain),
    ):
        assert claimed["values"] == pytest.approx([value_of(solution, day, history["costs"]) for day in held])
    maximizes = job["problem"]["type"] == "knapsack" or job["problem"].get("sense") == "maximize"
    ranked = sorted(history["backtest"]["decision"]["values"], reverse=maximizes)
    assert history["promise"] == ranked[math.ceil((len(held) + 1) * given.get("confidence", 0.9) - 1e-9) - 1]


@pytest.mark.parametrize("fit", ["auto", *FITS])
@pytest.mark.parametrize("name", PROBLEMS)
def test_every_type_and_fit(name, fit, tmp_path):
    rng = random.Random(f"{name} {fit}")
    problem = {"type": name, **PROBLEMS[name](rng)}
    job = job_of(problem, days_around(rng, problem["costs"], 40, gaps=0.02), fit=fit, confidence=0.8)
    job["options"] = {"time_limit": 4, "gap": 0.01}
    result = solve(job)
    validate(result, {"$ref": "#/components/schemas/Result"})
    assert_backtest_follows(job, result)
    history = result["history"]
    assert history["uncertainty"]["type"] == FITS.get(fit, history["uncertainty"]["type"])
    fitted = {"problem": {**problem, "costs": history["costs"]}, "uncertainty": history["uncertainty"]}
    (tmp_path / "result.json").write_text(json.dumps(result))
    for each in (job, {**fitted, "options": job["options"]}):
        assert run("verify", "-", tmp_path / "result.json", input=each).returncode == 0


def worst_of(costs, uncertainty, chosen, sign):
    """By the sets' definitions."""
    if uncertainty["type"] == "scenarios":
        values = sorted(
            (sign * sum(day[j] for j in chosen) for day in uncertainty["scenarios"]), reverse=True
        )
        count = max(uncertainty.get("tail", 0) * len(values), 1)
        return sum(value * min(max(count - k, 0), 1) for k, value in enumerate(values)) / count
    usual = sign * sum(costs[j] for j in chosen)
    if uncertainty["type"] == "budget":
        rises = sorted((uncertainty["deviations"][j] for j in chosen), reverse=True)
        return usual + sum(rise * min(max(uncertainty["gamma"] - k, 0), 1) for k, rise in enumerate(rises))
    spreads = uncertainty["std_dev"]
    loads = [
        sum(v for j, v in zip(f["indices"], f["values"], strict=True) if j in chosen)
        for f in uncertainty.get("factors", [{"indices": [j], "values": [1]} for j in range(len(costs))])
    ]
    return usual + uncertainty["radius"] * math.hypot(*(a * b for a, b in zip(loads, spreads, strict=True)))


@pytest.mark.without_highs
@pytest.mark.parametrize("seed", seeds(48))
def test_the_fitted_job_against_brute_force(seed):
    rng = random.Random(seed)
    count, sign = rng.randint(3, 9), rng.choice([1, -1])
    choose = rng.randint(1, count - 1)
    days = days_around(rng, [rng.uniform(-3, 9) for _ in range(count)], rng.choice([12, 30, 70]))
    job = picking(days, choose, fit=["auto", *FITS][seed % 4], confidence=0.75)
    job["problem"]["sense"] = "minimize" if sign > 0 else "maximize"
    result = solve(job, "--gap", 1e-7, "--seed", seed, *["--proof"] * (seed % 3 == 0))
    history, choices = result["history"], list(itertools.combinations(range(count), choose))
    kept = [day for t, day in enumerate(days) if t not in history["held_out"]]
    assert history["costs"] == pytest.approx([statistics.fmean(column) for column in zip(*kept, strict=True)])
    best = min(worst_of(history["costs"], history["uncertainty"], chosen, sign) for chosen in choices)
    assert (result["status"], sign * result["objective"]["worst_case"]) == (
        "optimal",
        pytest.approx(best, 1e-6),
    )
    plain = history["backtest"]["plain"]["solution"]["indices"]
    assert sum(sign * history["costs"][j] for j in plain) == pytest.approx(
        sum(sorted(sign * cost for cost in history["costs"])[:choose])
    )
    assert_backtest_follows(job, result)


@pytest.mark.without_highs
@pytest.mark.parametrize("seed", seeds(12))
def test_a_stated_tail_against_brute_force_and_its_dualized_model(seed):
    rng = random.Random(seed)
    sign, days = (
        rng.choice([1, -1]),
        days_around(rng, [rng.uniform(1, 9) for _ in range(8)], rng.randint(2, 25)),
    )
    tail = {"type": "scenarios", "scenarios": days, "tail": rng.choice([0.01, 0.2, 1 / 3, 0.77, 1])}
    sense = "minimize" if sign > 0 else "maximize"
    job = {"problem": {"type": "selection", "choose": 3, "sense": sense}, "uncertainty": tail}
    best = sign * min(worst_of(None, tail, chosen, sign) for chosen in itertools.combinations(range(8), 3))
    assert worst_case(job, "--gap", 1e-7) == pytest.approx(best, 1e-6)
    model = run("convert", "-", "--to", "mps", input=job).stdout
    assert abs(worst_case(model, "--gap", 1e-7)) == pytest.approx(best, 1e-6)


@pytest.mark.parametrize("held_out", ["random", "last"])
@pytest.mark.parametrize("name", ["shortest_path", "selection", "knapsack", "assignment"])
def test_the_held_out_observations_decide_nothing(name, held_out):
    rng = random.Random(name)
    problem = {"type": name, **PROBLEMS[name](rng)}
    days = days_around(rng, problem["costs"], 40)
    flags = ("--time-limit", 600, "--gap", 0.01)
    first = solve(job_of(problem, days, held_out=held_out), *flags)
    held = first["history"]["held_out"]
    assert (held == list(range(30, 40))) == (held_out == "last")
    for t in held:
        days[t] = [rng.choice([None, 0, 5000 * rng.random()]) for _ in days[t]]
    second = solve(job_of(problem, days, held_out=held_out), *flags)
    assert (
        second["solution"] == first["solution"]
        and second["history"]["promise"] != first["history"]["promise"]
    )
    for key in ("held_out", "costs", "uncertainty", "choice"):
        assert second["history"][key] == first["history"][key]


@pytest.mark.parametrize("name", ["selection", "shortest_path"])
def test_a_long_history_gives_a_set_of_bounded_size_about_the_mean_of_all(name):
    days = days_around(random.Random(2), [3, 4], 2400, gaps=0.1)
    job = picking(days) if name == "selection" else job_of(ROADS, days)
    history = solve(job, "--fit", "scenarios")["history"]
    scenarios = history["uncertainty"]["scenarios"]
    assert len(scenarios) == 1000
    assert [*map(statistics.fmean, zip(*scenarios, strict=True))] == pytest.approx(history["costs"])


def test_the_seed_and_the_count_alone_choose_them():
    held = solve(picking(treacherous()))["history"]["held_out"]
    assert solve(picking([[t, 5] for t in range(100)], confidence=0.8))["history"]["held_out"] == held
    assert solve(picking(treacherous()), "--seed", 1)["history"]["held_out"] != held


@pytest.mark.skipif(IS_SANITIZED, reason="it takes many solves")
def test_the_promise_keeps_its_confidence():
    rng, costs, kept = random.Random(5), [3, 4, 5, 6, 7, 8], []
    future = days_around(rng, costs, 2000)
    for _ in range(100):
        result = solve(picking(days_around(rng, costs, 36), 2, confidence=0.8))
        values = [value_of(result["solution"], day, None) for day in future]
        kept.append(statistics.fmean(value <= result["history"]["promise"] for value in values))
    # With 9 held out the share is 0.8 on average, and this mean of 100 errs by about 0.015.
    assert statistics.fmean(kept) == pytest.approx(0.8, abs=0.04)


def test_caution_where_it_pays_and_none_where_it_does_not():
    result = solve(picking(treacherous()))
    history = result["history"]
    assert (result["solution"]["indices"], history["promise"]) == ([1], 13) and not warned(result)
    assert (history["backtest"]["plain"]["solution"]["indices"], history["backtest"]["plain"]["promise"]) == (
        [0],
        30,
    )
    assert solve(picking(treacherous(), confidence=0.6))["solution"]["indices"] == [0]
    calm = solve(picking([[1 + t * 7 % 5, 9 + t % 3] for t in range(60)]))
    assert calm["history"]["choice"]["shape"] == "none"
    assert calm["objective"]["worst_case"] == calm["objective"]["nominal"]


@pytest.mark.skipif(IS_SANITIZED, reason="its trials take seconds")
def test_a_set_that_is_hard_to_solve_must_lead_by_more_than_luck():
    rng = random.Random(2)
    days = [[round(rng.expovariate(1) * (j % 7 + 1) + 10 - j % 7, 2) for j in range(100)] for _ in range(200)]
    result = solve(picking(days, 5), "--time-limit", 150)
    choice = result["history"]["choice"]
    assert result["status"] == "optimal" and choice["shape"] in ("budget", "independent")
    assert "passed over" in choice["reason"]


def changed(days, cells):
    for (t, j), cost in cells.items():
        days[t][j] = cost
    return days


DOUBTS = {
    "too_few_observations": (treacherous(17), "takes 18 observations"),
    "constant_costs": ([[*day, 50] for day in treacherous()], "variable 3 never changes"),
    "collinear_costs": ([[*day, 3 * day[2] + 1] for day in treacherous()], "2 and 3"),
    "more_variables_than_observations": (days_around(random.Random(1), range(1, 31), 24), "30 variables"),
    "outlier": (changed(treacherous(), {(7, 2): 1260}), "observation 7 variable 2 has 1260"),
    "gaps_in_backtest": (changed(treacherous(), {(t, 1): None for t in range(0, 100, 3)}), "lack a cost"),
    "dependent_observations": ([[t, 500 + t % 7] for t in range(100)], "a trend"),
}


@pytest.mark.parametrize("code", DOUBTS)
def test_doubts_come_with_an_answer(code):
    days, words = DOUBTS[code]
    result = solve(picking(days))
    assert result["status"] == "optimal" and list(warned(result)) == [code] and words in warned(result)[code]
    assert (result["history"]["promise"] is None) == (code == "too_few_observations")


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.95, 0.975])
def test_as_many_observations_as_the_warning_asks_for_give_a_promise(confidence):
    detail = warned(solve(picking(treacherous(1), confidence=confidence)))["too_few_observations"]
    needed = int(detail.split("takes ")[1].split()[0])
    for count in (needed - 1, needed):
        assert (solve(picking(treacherous(count), confidence=confidence))["history"]["promise"] is None) == (
            count < needed
        )


def test_a_cost_seen_only_in_the_test_is_no_bargain():
    days = [[*day, 0 if t >= 90 else None] for t, day in enumerate(treacherous())]
    result = solve(picking(days, held_out="last"))
    assert result["solution"]["indices"] == [1] and "variable 3" in warned(result)["only_held_out"]


ROADS = {"type": "shortest_path", "arcs": [["A", "B"], ["A", "B"]], "source": "A", "target": "B"}
REFUSALS = {
    "/uncertainty/observations/1: the length is 1": picking([[1, 2], [1]]),
    "/uncertainty/observations/0: the length is 3": job_of(ROADS, [[1, 2, 3]]),
    "/uncertainty/observations/1/0": picking([[1, 2], ["1", 2]]),
    "/uncertainty/observations/1/1: -2 is negative": job_of(ROADS, [[1, 2], [1, -2]]),
    "at least one observation": picking([]),
    "no observation has a cost for variable 1": picking([[1, None], [2, None]]),
    "/uncertainty/confidence": picking([[1, 2]], confidence=90),
    "/uncertainty/fit": picking([[1, 2]], fit="box"),
    "/uncertainty/held_out": picking([[1, 2]], held_out="first"),
    "/uncertainty/labels": picking([[1, 2]], labels=["a", "b"]),
    "not both": picking([[1, 2]], file={"data": "a,b\n1,2"}),
    "/options/sweep": {**picking(treacherous()), "options": {"sweep": [1]}},
    "/options/method": {**picking(treacherous(), fit="scenarios"), "options": {"method": "theta_grid"}},
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusals(words, daemon):
    assert words in refusal(REFUSALS[words])
    assert daemon.post("/v1/jobs", REFUSALS[words]).status == 422


def test_a_wide_spread_gives_a_route_no_negative_cost():
    rng = random.Random(3)
    problem = {"type": "shortest_path", **PROBLEMS["shortest_path"](rng)}
    days = [[rng.choice([0, 0, 0, 900 * rng.random()]) for _ in problem["costs"]] for _ in range(30)]
    result = solve(job_of(problem, days, fit="ellipsoid"), "--time-limit", 5)
    assert min(result["history"]["costs"]) >= 0 and result["solution"]["nodes"][-1] == 45


def test_with_other_options():
    job = picking(treacherous(), fit="budget")
    assert [each["value"] for each in solve(job, "--sweep", "0,1")["sweep"]] == [0, 1]
    assert solve(job, "--method", "theta_search")["method"]["name"] == "theta_search"
    assert solve(job, "--engines", "glpk")["method"]["engines"] == ["glpk"]
    assert solve(job, "--start", "[0,0,1]")["solution"]["indices"] == [1]
    assert solve(job, "--forbid", "1")["solution"]["indices"] == [2]
    assert solve(job, "--guarantee", "expected")["history"]["promise"] < 30
    assert solve(job, "--forbid", "0,1,2", "--proof")["proof"]["bound"] is None
    report = run("solve", "-", "--report", input=job).stdout
    assert "at most 13 on 90% of days" in report and "plain plan  30" in report
    assert "--fit chooses" in refusal(job, "--gamma", 1)
    assert "no set until it is solved" in run("convert", "-", "--to", "mps", input=job).stderr


def test_a_changed_promise_does_not_verify(daemon):
    job = picking(treacherous())
    result = daemon.wait(daemon.submit(job))["result"]
    changes = [
        lambda history: history.update(promise=12),
        lambda history: history.update(promise=None),
        lambda history: history["held_out"].__setitem__(0, history["held_out"][1]),
        lambda history: history["held_out"].__setitem__(0, 100),
        lambda history: history["backtest"]["decision"]["values"].__setitem__(3, 1),
        lambda history: history["backtest"]["plain"]["solution"].update(indices=[2]),
        lambda history: history["costs"].__setitem__(1, 20),
        lambda history: history.pop("backtest"),
    ]
    assert daemon.post("/v1/verify", {"job": job, "result": result}).json["valid"]
    for change in changes:
        false = copy.deepcopy(result)
        change(false["history"])
        assert not daemon.post("/v1/verify", {"job": job, "result": false}).json["valid"]


def hard_job(time_limit, **settings):
    problem = endless()["problem"]
    days = [[1 + (j * t % 7 + t % 3) / 100 for j in range(900)] for t in range(40)]
    return {**job_of(problem, days, **settings), "options": {"time_limit": time_limit}}


def test_a_short_time_limit_still_gives_a_promise():
    result = solve(hard_job(3 if IS_SANITIZED else 0.5))
    assert (result["status"], result["stopped_by"]) == ("feasible", "time_limit")
    assert result["history"]["promise"] and "fit_cut_short" in warned(result)


@pytest.mark.parametrize("shown", ["bound", pytest.param("incumbent", marks=pytest.mark.slow)])
def test_a_cancel_keeps_a_decision_with_its_promise(daemon, shown):
    """A bound shows before the set is chosen, and an incumbent after. On a busy machine the time limit
    ends the trials."""
    job = hard_job(80, fit="budget")
    address = daemon.submit(job)
    eventually(lambda: daemon.get(address).json["progress"][shown])
    daemon.post(f"{address}/cancel")
    record = daemon.wait(address)
    assert (record["state"], record["result"]["stopped_by"]) == ("cancelled", "cancel")
    assert_backtest_follows(job, record["result"])


def spiky(seed):
    """Most costs are 0, and the others huge."""
    rng = random.Random(seed)
    row = {"indices": [*range(10)], "values": [rng.randint(1, 5) for _ in range(10)], "lower": 1, "upper": 9}
    problem = {"type": "milp", "lower": [0, -3] * 5, "upper": 2.5, "integer": False, "rows": [row]}
    days = [[(rng.random() < 0.2) * rng.uniform(0, 9e12) for _ in range(10)] for _ in range(30)]
    return job_of(problem, days, fit="scenarios", confidence=0.8)


@pytest.mark.parametrize("seed", range(4))
def test_costs_of_very_different_sizes(seed):
    job = spiky(seed)
    result = solve(job)
    assert result["status"] == "optimal"
    assert_backtest_follows(job, result)
