"""Reads pairs of samples as JSON, and prints SciPy's U and p-value for each."""
import json
import sys

from scipy.stats import mannwhitneyu  # type: ignore


def main() -> None:
    answers = []
    for a, b in json.load(sys.stdin):
        # SciPy's U counts the pairs in which its first sample is higher, that is, worse.
        result = mannwhitneyu(b, a, alternative="two-sided")
        answers.append({"u": float(result.statistic), "p": float(result.pvalue)})
    json.dump(answers, sys.stdout)


main()
