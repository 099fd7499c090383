"""feclab compare"""

from feclab._cli.options import Baseline, Ber, Fer, Folder, Json, target_of
from feclab._errors import FeclabError


def compare(
    folder: Folder, fer: Fer = None, ber: Ber = None, baseline: Baseline = None, json: Json = False
) -> None:
    """Give each curve's Eb/N0 at an error rate, and its loss in dB."""
    from dataclasses import asdict
    from json import dumps

    from feclab import _store
    from feclab._output.losses import print_losses
    from feclab._output.terminal import console
    from feclab._study.compare import compare, own_target

    target = target_of(fer, ber)
    run, counts = _store.latest(folder)
    if (target := target or own_target(run)) is None:
        raise FeclabError("give the error rate to compare at, as in --fer 1e-3 or --ber 1e-5")
    rows = compare(run, counts, target, baseline)
    if json:
        print(dumps([asdict(row) for row in rows], indent=2))
    else:
        print_losses(console(), target, rows)
    with _store.reading(folder) as store:
        if store.last_search():
            note = "These are the frames that the search chose on; search.csv has the winner's loss"
            console(stderr=json).print(f"{note} from fresh ones.")
