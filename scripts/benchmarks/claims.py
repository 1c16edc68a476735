"""Time and size of each way to prove that two patterns find the same matches."""

from .page import Sample, Section, Setup, distinct, duration, table


def cell(sample: Sample | None) -> str:
    if sample is None:
        return "-"
    if sample.count is None:
        return "past the limit"
    return duration(sample.time) + (f"<br>size {sample.count:,}" if sample.count else "")


def measure(setup: Setup) -> Section:
    samples = setup.samples("claims")
    largest = {sample.family: sample.input for sample in samples}
    last = {(each.subject, each.family): each for each in samples}
    rows = (
        [subject, *(cell(last.get((subject, family))) for family in largest)]
        for subject in distinct(sample.subject for sample in samples)
    )
    return Section(
        [table(["proof by", *(f"{name}, n = {n}" for name, n in largest.items())], rows)]
    )
