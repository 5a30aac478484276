"""Random jobs in which the features meet, judged by enumeration. campaign.py runs many more of them."""

import json
from collections import Counter
from pathlib import Path

import pytest
from generator import draw
from harness import ROBUSTD, seeds
from question_generator import draw_with_questions
from question_referee import judge_with_questions
from referee import judge
from staged_generator import draw_with_parameters
from staged_referee import judge_with_parameters

HARD_JOBS = Path(__file__).with_name("hard_jobs.jsonl").read_text().splitlines()
BATCH = 100


@pytest.mark.parametrize("batch", seeds(12))
def test_random_jobs_get_right_answers(batch):
    outcomes = Counter()
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        print("seed", seed)
        outcomes[judge(ROBUSTD, draw(seed))] += 1
    assert outcomes["optimal"] > BATCH / 2 and outcomes["limited by rounding"] <= 2


@pytest.mark.parametrize("batch", seeds(8))
def test_random_jobs_with_parameters_get_right_answers(batch):
    outcomes = Counter()
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        print("seed", seed)
        outcomes[judge_with_parameters(ROBUSTD, draw_with_parameters(seed))] += 1
    assert outcomes["optimal"] > BATCH / 3


@pytest.mark.parametrize("batch", seeds(8))
def test_further_questions_get_right_answers(batch):
    outcomes = Counter()
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        print("seed", seed)
        outcomes[judge_with_questions(ROBUSTD, draw_with_questions(seed))] += 1
    assert outcomes["optimal"] > BATCH / 3


@pytest.mark.parametrize("line", range(len(HARD_JOBS)))
def test_the_hardest_jobs_of_long_runs_get_right_answers(line):
    job = json.loads(HARD_JOBS[line])
    assert (judge_with_parameters if "parameters" in job else judge)(
        ROBUSTD, job
    ) != "the reference is undecided"
