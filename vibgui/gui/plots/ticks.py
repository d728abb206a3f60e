"""Where the ticks of a logarithmic axis and of an axis of dates go."""

import math
from datetime import datetime, timedelta

_EPOCH = datetime(1970, 1, 1)
_MINUTE, _HOUR, _DAY, _MONTH = 60, 3600, 86_400, 30 * 86_400
_STEPS_S = (
    *(1, 5, 15, *(_MINUTE * n for n in (1, 2, 5, 10, 15, 30)), *(_HOUR * n for n in (1, 2, 3, 6, 12))),
    *(*(_DAY * n for n in (1, 2, 4, 7, 14)), *(_MONTH * n for n in (1, 2, 3, 6, 12, 24, 60, 240))),
)
_DATE_PIXELS, _NUMBER_PIXELS = 85, 32
# The first digits of a decade's ticks, each set with the most labels in a decade that it is meant for.
_LEADS = (
    (1.5, (1,)),
    (3.6, (1, 3)),
    (9, (1, 2, 5)),
    (30, (1, 1.5, 2, 3, 5, 7)),
    (math.inf, (1, 1.2, 1.5, *range(2, 10))),
)
# Within these, every date can be written.
_FIRST_S, _LAST_S = -2e9, 2e11


def seconds_of(moment: datetime) -> float:
    return (moment.replace(tzinfo=None) - _EPOCH).total_seconds()


def moment_of(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=min(max(seconds, _FIRST_S), _LAST_S))


def date_ticks(low: float, high: float, pixels: float) -> tuple[float, list[float]]:
    """The step and the ticks, on whole minutes, hours, days or months."""
    step = next((each for each in _STEPS_S if each * pixels >= _DATE_PIXELS * (high - low)), _STEPS_S[-1])
    if step < _MONTH:
        return step, [float(n * step) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    first, last = (12 * each.year + each.month - 1 for each in (moment_of(low), moment_of(high)))
    months = (month for month in range(first, last + 1) if month % (step // _MONTH) == 0)
    return step, [at for month in months if low <= (at := seconds_of(datetime(month // 12, month % 12 + 1, 1))) <= high]


def date_label(seconds: float, step: float) -> str:
    """The axis's name has the year."""
    moment = moment_of(seconds)
    if step >= _MONTH:
        return f"{moment:%b %Y}"
    if step >= _DAY or seconds % _DAY == 0:
        return f"{moment.day} {moment:%b}"
    return f"{moment:%H:%M}" if step >= _MINUTE else f"{moment:%H:%M:%S}"


def log_ticks(low: float, high: float, pixels: float) -> list[float]:
    low, high = max(low, -99), min(high, 99)
    room = pixels / _NUMBER_PIXELS / max(high - low, 1e-9)  # for so many labels in a decade
    for most_room, leads in _LEADS:
        ticks = (decade + math.log10(lead) for decade in range(math.floor(low), math.ceil(high)) for lead in leads)
        shown = [tick for tick in ticks if low <= tick <= high]
        if len(shown) > 1 and room <= most_room:  # one number alone gives no scale
            break
    return shown
