"""The ADMs to fit before each window's steps, and to take out after them."""

from collections.abc import Sequence
from typing import NamedTuple

from ringgroom_adapters.reports.wavelengths import WavelengthFacts, Wavelengths
from ringgroom_adapters.reports.windows import Window
from ringgroom_solver import Adm

REUSE = "Reuse ADM"


class CardJob(NamedTuple):
    action: str
    wavelength: WavelengthFacts


class CardWork(NamedTuple):
    first: dict[Adm, CardJob]
    last: dict[Adm, CardJob]


def card_work(windows: Sequence[Window]) -> list[CardWork]:
    """A card that one window frees and a later one needs is left in its shelf meanwhile."""
    work = []
    freed_in: dict[Adm, CardWork] = {}
    for window in windows:
        cards = window.migration
        jobs = CardWork(
            _jobs("Install ADM", cards.adms_to_install, window.after)
            | _jobs("Install temporary ADM", cards.temporary_adms, window.after),
            _jobs("Remove temporary ADM", cards.temporary_adms, window.after)
            | _jobs("Recover ADM", cards.adms_freed, window.before),
        )
        for adm, (_, wavelength) in jobs.first.items():
            earlier = freed_in.pop(adm, None)
            if earlier and earlier.last[adm].wavelength.line == wavelength.line:
                earlier.last[adm] = CardJob(f"Leave ADM for window {window.number}", wavelength)
                jobs.first[adm] = CardJob(REUSE, wavelength)
        freed_in |= dict.fromkeys(jobs.last, jobs)
        work.append(jobs)
    return work


def _jobs(action: str, adms: Sequence[Adm], wavelengths: Wavelengths) -> dict[Adm, CardJob]:
    return {adm: CardJob(action, wavelengths[adm.wavelength]) for adm in adms}
