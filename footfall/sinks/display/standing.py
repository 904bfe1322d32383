"""The notices that stand in an engine, as a subscriber can know them."""

import re

from footfall.engine.transport.wire import Record

SHOWN_FIELDS = ("text", "brief", "setting", "value")
_IN_HEALTH = re.compile(r"notice\.(.+)\.text", re.DOTALL)


class StandingNotices:
    """A notice tells of a change at once. `health` has all that stand, so it makes good any that was missed."""

    def __init__(self) -> None:
        self._by_code: dict[str, Record] = {}

    def take_notice(self, notice: Record) -> None:
        if notice["active"]:
            self._by_code[str(notice["code"])] = {name: notice.get(name) for name in SHOWN_FIELDS}
        else:
            self._by_code.pop(str(notice["code"]), None)

    def take_health(self, health: Record) -> None:
        codes = [found[1] for key in health if (found := _IN_HEALTH.fullmatch(key))]
        self._by_code = {code: {name: health.get(f"notice.{code}.{name}") for name in SHOWN_FIELDS} for code in codes}

    def listed(self) -> list[Record]:
        """Oldest first."""
        return [{"code": code, **notice} for code, notice in self._by_code.items()]
