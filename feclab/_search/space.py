"""What a search chooses from: the baseline and the formats of a sweep file, with their costs."""

from dataclasses import dataclass, replace
from pathlib import Path

from fec._settings import choices, spelling
from feclab._errors import FeclabError
from feclab._search import defaults
from feclab._search.findings import COSTS
from feclab._sweep import Curve, Overrides, Refused, Sweep, read_settings, sweep_of
from feclab._sweep.expand import expand
from feclab._sweep.tree import Node
from feclab._until import Until
from hwmodel.memory import memory_bits

_DECIDE_TUNING = ("decoder", "decoder.algorithm", "decoder.scale", "decoder.offset")


@dataclass(frozen=True)
class Space:
    """`costs` are by curve name, in the unit of `cost`, which is a key of `COSTS`."""

    settings: Node
    sweep: Sweep
    baseline: Curve
    formats: list[Curve]
    cost: str
    costs: dict[str, float]

    def classes(self) -> list[list[Curve]]:
        """The formats of equal cost, from the cheapest on."""
        by_cost: dict[float, list[Curve]] = {}
        for curve in self.formats:
            by_cost.setdefault(self.costs[curve.name], []).append(curve)
        return [by_cost[cost] for cost in sorted(by_cost, reverse=COSTS[self.cost].more_is_better)]


def load_space(path: Path, overrides: Overrides, baseline: str | None, cost: str | None) -> Space:
    root = read_settings(path, overrides)
    sweep = _loaded(path, root)
    base = _baseline(sweep, root, baseline)
    formats = [curve for curve in sweep.curves if not curve.task.decoder.quantizer.is_float]
    if not any(key.startswith("quantization") for key in _varied(root)):
        formats += _default_formats((formats or sweep.curves)[0], sweep, root)
    for curve in formats:
        if curve.task.noise_key != base.task.noise_key:
            raise FeclabError(
                f'{path}: "{curve.name}" has another code or channel than "{base.name}"; a search'
                " takes one code and one channel"
            )
    # Scales often round to the same table.
    distinct: dict[tuple[str, str], Curve] = {}
    for curve in formats:
        distinct.setdefault((curve.task.key, repr(_costs(curve))), curve)
    named = {curve.name: curve for curve in distinct.values()}
    formats = [_plain(curve, base) for curve in named.values() if curve.name != base.name]
    if not formats:
        raise FeclabError(f"{path}: has no fixed-point format to search; vary a word length")
    cost = cost or ("area" if _costs(formats[0]).get("area_mm2") else "memory")
    costs = {curve.name: _cost(path, curve, cost) for curve in formats}
    return Space(root, sweep, _plain(base, base), formats, cost, costs)


def _varied(root: Node) -> dict[str, Node]:
    return root.keys["vary"].keys if "vary" in root.keys else {}


def _loaded(path: Path, root: Node) -> Sweep:
    """Lists of word lengths give impossible pairs, which are passed over. A typo is not."""
    refused: Refused = []
    sweep = sweep_of(path, root, needs_snrs=False, refused=refused)
    used = {pair for curve in sweep.curves for pair in curve.varied.items()}
    labels = {curve.label for curve in sweep.curves}
    for draft, error in refused:
        if draft.label not in labels or not used.issuperset(draft.varied.items()):
            raise error
    return sweep


def _settings_of(curve: Curve, sweep: Sweep, root: Node) -> dict[str, Node]:
    """The seed and the sections of a curve's entry, before `vary`."""
    rest = {key: node for key, node in root.keys.items() if key not in ("seed", "vary", "curves")}
    drafts = expand(Node(rest, root.origin), root.keys.get("curves"), [], sweep.path.parent)
    settings = next(draft.settings for draft in drafts if draft.label == curve.label)
    return settings.keys | {"seed": Node(str(sweep.seed), root.origin)}


def _baseline(sweep: Sweep, root: Node, name: str | None) -> Curve:
    if name is not None:
        named = [c for c in sweep.curves if c.name == name]
        if not (named := named or [c for c in sweep.curves if c.label == name != ""]):
            known = choices(name, [curve.name for curve in sweep.curves[:20]], "curves")
            raise FeclabError(f"--baseline {name}: no curve has this name or label; {known}")
        return named[0]
    for curve in sweep.curves:
        if curve.task.decoder.quantizer.is_float:
            return curve if curve.label or curve.varied else replace(curve, name="float")
    settings = _settings_of(sweep.curves[0], sweep, root)
    settings["curves"] = Node.of([{"label": "float", "quantization": "float"}], root.origin)
    return sweep_of(sweep.path, Node(settings, root.origin), needs_snrs=False).curves[0]


def _default_formats(model: Curve, sweep: Sweep, root: Node) -> list[Curve]:
    """They take all but their words, step and scale or offset from `model`."""
    decoder, varied = model.task.decoder, _varied(root)
    if decoder.code.family not in defaults.FAMILIES:
        return []
    settings = _settings_of(model, sweep, root)
    tuned = {} if any(key in varied for key in _DECIDE_TUNING) else decoder.settings["decoder"]
    given = settings["quantization"].keys if "quantization" in settings else {}
    rounding = str(spelling(given["scale_rounding"].raw())) if "scale_rounding" in given else None
    entries = defaults.entries(
        decoder.code.family, tuned, rounding, samples=decoder.quantizer.samples
    )
    settings |= {"curves": Node.of(entries, root.origin), "vary": Node(varied, root.origin)}
    refused: Refused = []
    found = sweep_of(sweep.path, Node(settings, root.origin), needs_snrs=False, refused=refused)
    if not found.curves:
        raise refused[0][1]
    return list(found.curves)


def _plain(curve: Curve, base: Curve) -> Curve:
    """The search sets the limits, and all curves share the baseline's axis."""
    task = replace(curve.task, probes=False)
    return replace(curve, task=task, snrs=base.snrs[:1], until=Until(), target=None)


def _costs(curve: Curve) -> dict[str, float | None]:
    if curve.plan is None:
        return {"memory_bits": memory_bits(curve.task.decoder)}
    columns = curve.plan.cost().columns()
    figures = {cost.column: columns[cost.column] for cost in COSTS.values()}
    return {name: value for name, value in figures.items() if isinstance(value, int | float)}


def _cost(path: Path, curve: Curve, cost: str) -> float:
    if (value := _costs(curve).get(COSTS[cost].column)) is None:
        raise FeclabError(
            f'--cost {cost}: "{curve.name}" has no {COSTS[cost].column}; give {path} a hardware'
            " section that has one, or search by --cost memory"
        )
    return value
