"""Histories as pandas, yfinance and Fama and French export them."""

import json

import numpy as np
import pandas as pd
import pytest
from harness import refusal, run, solve
from tables import codes

BEST = ("--choose", 1, "--sense", "maximize")
DAYS = pd.bdate_range("2025-01-02", periods=60, name="Date")
RETURNS = pd.DataFrame(
    np.random.default_rng(5).normal([0.01, 0, -0.002], 0.003, (60, 3)).round(5),
    DAYS,
    ["ALFA", "BRVO", "CHRL"],
)
PRICES = (1 + RETURNS).cumprod() * [20, 300, 90]


def observations(data, *flags):
    done = run("convert", "-", *flags, input=data)
    assert done.returncode == 0, done.stderr
    return np.array(json.loads(done.stdout)["uncertainty"]["observations"], float)


def yfinance(**fields):
    return pd.concat(fields, axis=1, names=["Price", "Ticker"])


MONTHS = [100 * year + month for year in range(2018, 2023) for month in range(1, 13)]
EXPORTS = {
    "dates": RETURNS,
    "an index": RETURNS.reset_index(drop=True),
    "months": RETURNS.set_axis(MONTHS),
    "named months": RETURNS.set_axis(pd.Index(MONTHS, name="Date")),
    "yfinance": yfinance(Close=RETURNS),
    "yfinance, by ticker": yfinance(Close=RETURNS).swaplevel(axis=1),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_as_the_problem_and_as_its_history(name, tmp_path):
    text = EXPORTS[name].to_csv()
    assert observations(text, *BEST) == pytest.approx(RETURNS.values) and codes(text, *BEST) == []
    (tmp_path / "past.csv").write_text(text)
    flags = (*BEST, "--history", tmp_path / "past.csv")
    names = "Name\nALFA\nBRVO\nCHRL\n"
    assert observations(names, *flags) == pytest.approx(RETURNS.values) and codes(names, *flags) == []


def test_only_the_adjusted_closes_count():
    text = yfinance(**{"Close": 2 * RETURNS, "Adj Close": RETURNS, "Volume": 0 * RETURNS + 900}).to_csv()
    assert observations(text, *BEST) == pytest.approx(RETURNS.values)
    assert set(codes(text, *BEST)) == {"unused_cells"}


def test_fama_and_french():
    monthly = (100 * RETURNS).round(2).set_axis(MONTHS)
    coded = monthly.copy()
    coded.iloc[:5, 1] = -99.99
    text = (
        "This file was created using the 202212 data, as usual.\nMissing data are indicated by -99.99.\n\n"
        f"  Value Weighted Returns -- Monthly\n{coded.to_csv(float_format='%8.2f')}\n"
        f"  Annual\n{monthly[:5].set_axis(range(2018, 2023)).to_csv()}\nCopyright 2022 by the authors\n"
    )
    assert observations(text, *BEST) == pytest.approx(coded.replace(-99.99, np.nan).values, nan_ok=True)
    assert {"coded_gaps", "unused_cells"} <= set(codes(text, *BEST))


@pytest.mark.parametrize("scale, is_gap", [(1, True), (100000, False)])
def test_nines_are_a_gap_only_far_from_the_other_figures(scale, is_gap):
    figures = scale * RETURNS
    figures.iloc[3, 2] = -999
    assert np.isnan(observations(figures.to_csv(), *BEST)[3, 2]) == is_gap


def test_prices_are_told_and_the_remedy_takes_their_returns():
    problem = {"type": "file", "data": PRICES.to_csv(), "choose": 1, "sense": "maximize"}
    result = solve({"problem": problem})
    warning = result["warnings"][0]
    assert (result["solution"]["names"], warning["code"]) == (["BRVO"], "prices_not_returns")
    result = solve({"problem": {**problem, **warning["remedy"]["settings"]}})
    assert result["solution"]["names"] == ["ALFA"] and "warnings" not in result
    assert observations(PRICES.to_csv(), "--choose", 1, "--returns") == pytest.approx(RETURNS.values[1:])
    assert "prices_not_returns" not in codes(PRICES.to_csv(), "--choose", 1, "--sense", "minimize")
    assert "no price" in refusal(RETURNS.to_csv(), "--choose", 1, "--returns")
    assert "--returns" in refusal("name,cost\nA,1\n", "--choose", 1, "--returns")


def test_returns_of_a_second_file():
    problem = {"type": "selection", "names": [*PRICES], "choose": 1, "sense": "maximize", "costs": [0, 0, 0]}
    history = {"type": "history", "file": {"data": PRICES.to_csv(), "returns": True}}
    assert solve({"problem": problem, "uncertainty": history})["solution"]["names"] == ["ALFA"]
