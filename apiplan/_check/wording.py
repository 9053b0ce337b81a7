"""How the message of a violation names campaigns, products, times and amounts."""

from apiplan._check.timing import Timetable
from apiplan._model.faults import quote
from apiplan._model.horizon import length_text, periods_text, time_text


class Wording:
    def __init__(self, timetable: Timetable) -> None:
        self._horizon, self._campaigns = timetable.instance.horizon, timetable.plan.campaigns

    def campaign(self, index: int) -> str:
        campaign = self._campaigns[index]
        return f"campaigns[{index}] ({quote(campaign.process)} at {self.time(campaign.start)})"

    def time(self, time: float) -> str:
        return time_text(self._horizon, float(time))

    def length(self, length: float) -> str:
        return length_text(self._horizon, float(length))

    def periods(self, first: int, last: int | None = None) -> str:
        return periods_text(self._horizon, first, last)

    def amount(self, amount: float) -> str:
        return f"{float(amount):,.8g}"
