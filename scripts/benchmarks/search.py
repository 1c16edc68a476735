"""The oracle's search beside the PikeVM and the lazy DFA."""

from .page import Section, Setup, distinct, duration, figure, table

CAMPAIGN = "campaign cases"
ON_CASES = ["oracle", "PikeVM", "lazy DFA"]
ON_TEXT = ["oracle is_match", "lazy DFA", "oracle captures", "PikeVM"]


def measure(setup: Setup) -> Section:
    samples = setup.samples("search")
    time = {(each.family, each.input, each.subject): each.time for each in samples}
    if any(each.count for each in samples if each.family != CAMPAIGN):
        raise RuntimeError("a long haystack has a match, so a search did not read all of it")

    kinds = distinct(each.input for each in samples if each.family == CAMPAIGN)
    cost = {kind: time[CAMPAIGN, kind, "oracle"] / time[CAMPAIGN, kind, "PikeVM"] for kind in kinds}
    cases = table(
        ["1,000 campaign cases", *ON_CASES, "oracle / PikeVM"],
        (
            [kind, *(duration(time[CAMPAIGN, kind, s]) for s in ON_CASES), figure(cost[kind])]
            for kind in kinds
        ),
    )

    texts = distinct(each.family for each in samples if each.family != CAMPAIGN)
    lag = {text: time[text, "1 MB", ON_TEXT[0]] / time[text, "1 MB", ON_TEXT[1]] for text in texts}
    long = table(
        ["1 MB without a match", *ON_TEXT, "is_match / lazy DFA"],
        (
            [text, *(duration(time[text, "1 MB", s]) for s in ON_TEXT), figure(lag[text])]
            for text in texts
        ),
    )
    own = [subject for subject in ON_TEXT if subject.startswith("oracle")]
    growth = max(
        10 * time[text, "1 MB", s] / time[text, "1 MB", f"{s} in tenths"]
        for text in texts
        for s in own
    )
    scaling = f"Ten times the haystack takes the oracle at most {growth:.1f} times as long."
    return Section([cases, long, scaling])
