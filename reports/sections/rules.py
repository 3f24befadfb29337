"""The rules of one aspect side by side: which differ, which bind, and what that costs."""

from collections.abc import Iterator

from comparators.comparison import Step
from comparators.wording import joined
from formulations.result import RuleText
from harmonised_data.terms import ASPECTS, Aspect
from reports.blocks import Block, Fold, Panels, RuleCard
from reports.view import View, capitalised

_WITH_A_SECTION: tuple[Aspect, ...] = ("storage", "chp", "costs", "annuity")


def side_by_side(view: View, aspect: Aspect) -> Fold:
    """Folded away unless a rule moves the objective."""
    cards = _cards(view, aspect)
    binding = [name for name in view.solved if _step(view, name, aspect)]
    if len(cards) == 1:
        state = "one rule for all" if len(view.solved) > 1 else cards[0].rule.title
    elif binding:
        state = f"{len(cards)} rules, and the difference binds for {view.titles(binding)}"
    else:
        state = f"{len(cards)} rules" + (", at no cost here" if _all_explained(view) else "")
    name = "CHP" if aspect == "chp" else capitalised(aspect)
    return Fold(
        f"{name}: {state}", [Panels(cards)], open=bool(binding) or aspect in _WITH_A_SECTION
    )


def other_rules(view: View) -> list[Block]:
    folds = (side_by_side(view, aspect) for aspect in ASPECTS if aspect not in _WITH_A_SECTION)
    return [Fold(fold.summary, fold.blocks) for fold in folds]


def _all_explained(view: View) -> bool:
    return len(view.comparison.explanations) == len(view.solved) - 1


def _cards(view: View, aspect: Aspect) -> list[RuleCard]:
    groups: list[tuple[RuleText, list[str]]] = []
    for name in sorted(view.solved, key=lambda name: name != view.comparison.baseline):
        for rule in view.solved[name].rules:
            if rule.aspect == aspect:
                if rule not in [known for known, _ in groups]:
                    groups.append((rule, []))
                next(names for known, names in groups if known == rule).append(name)
    return [
        RuleCard(
            rule,
            [view.badges[name] for name in names],
            list(dict.fromkeys(_verdicts(view, names, aspect))) if len(groups) > 1 else [],
            binds=any(_step(view, name, aspect) for name in names),
        )
        for rule, names in groups
    ]


def _step(view: View, target: str, aspect: Aspect) -> Step | None:
    ways = (way for way in view.comparison.explanations if way.target == target)
    return next((step for way in ways for step in way.steps if aspect in step.aspects), None)


def _verdicts(view: View, names: list[str], aspect: Aspect) -> Iterator[str]:
    explained = {way.target for way in view.comparison.explanations}
    steps = {name: step for name in names if (step := _step(view, name, aspect))}
    for name, step in steps.items():
        whose = f" for {view.title(name)}" if len(names) > 1 else ""
        partners = joined(other for other in step.aspects if other != aspect)
        together = f", together with {partners}" if partners else ""
        yield f"Differs and binds{whose}: {view.money(step.delta, signed=True)}{together}"
    if view.comparison.baseline in names:
        yield "The baseline's rule"
    elif not steps:
        yield "Differs, at no cost here" if explained.issuperset(names) else "Differs; not priced"
