#!/usr/bin/python3
"""Judges the program on many random jobs, and counts the outcomes. Exits 1 if any is a fault."""

import argparse
import functools
import json
import multiprocessing
import sys
from collections import Counter

from generator import draw
from question_generator import draw_with_questions
from question_referee import judge_with_questions
from referee import Fault, judge
from staged_generator import draw_with_parameters
from staged_referee import judge_with_parameters


def outcome_of(program, draw_job, judge_job, seed):
    job = draw_job(seed)
    try:
        return judge_job(program, job)
    except Fault as fault:
        kinds = (
            job["name"],
            job["problem"]["type"],
            job.get("parameters", {}).get("set", job.get("uncertainty", {})).get("type"),
        )
        print(seed, *kinds, "|", *fault.args, flush=True)
        return f"FAULT: {fault.args[0]}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first job's seed")
    parser.add_argument("count", type=int, nargs="?", help="without it, the one job is printed")
    parser.add_argument("--program", default="build/robustd")
    parser.add_argument("--processes", type=int)
    parser.add_argument("--parameters", action="store_true", help="draw jobs with parameters")
    parser.add_argument(
        "--questions", action="store_true", help="draw jobs of both kinds with further questions"
    )
    arguments = parser.parse_args()
    draw_job, judge_job = (
        (draw_with_questions, judge_with_questions)
        if arguments.questions
        else (draw_with_parameters, judge_with_parameters)
        if arguments.parameters
        else (draw, judge)
    )
    if arguments.count is None:
        return print(json.dumps(draw_job(arguments.first)))
    seeds = range(arguments.first, arguments.first + arguments.count)
    with multiprocessing.Pool(arguments.processes) as pool:
        outcomes = Counter(
            pool.imap_unordered(
                functools.partial(outcome_of, arguments.program, draw_job, judge_job), seeds, 10
            )
        )
    for outcome, count in outcomes.most_common():
        print(f"{count:8} {outcome}")
    return any(outcome.startswith("FAULT") for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main())
