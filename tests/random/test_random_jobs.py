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


def outcomes_of(batch, draw_job, judge_job):
    outcomes = Counter()
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        print("seed", seed)
        outcomes[judge_job(ROBUSTD, draw_job(seed))] += 1
    return outcomes


@pytest.mark.parametrize("batch", seeds(12))
def test_random_jobs_get_right_answers(batch):
    outcomes = outcomes_of(batch, draw, judge)
    assert outcomes["optimal"] > BATCH / 2 and outcomes["limited by rounding"] <= 2


@pytest.mark.parametrize("batch", seeds(8))
def test_random_jobs_with_parameters_get_right_answers(batch):
    assert outcomes_of(batch, draw_with_parameters, judge_with_parameters)["optimal"] > BATCH / 3


@pytest.mark.parametrize("batch", seeds(8))
def test_further_questions_get_right_answers(batch):
    assert outcomes_of(batch, draw_with_questions, judge_with_questions)["optimal"] > BATCH / 3


@pytest.mark.parametrize("line", range(len(HARD_JOBS)))
def test_the_hardest_jobs_of_long_runs_get_right_answers(line):
    job = json.loads(HARD_JOBS[line])
    referee = judge_with_parameters if "parameters" in job else judge
    referee = judge_with_questions if "sensitivity" in job.get("options", {}) else referee
    assert referee(ROBUSTD, job) != "the reference is undecided"
