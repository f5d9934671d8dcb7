"""Things that belong together because a chain of pairs joins them."""

from collections.abc import Hashable


class Groups:
    def __init__(self) -> None:
        self._parent: dict[Hashable, Hashable] = {}

    def leader(self, member: Hashable) -> Hashable:
        """The one member that stands for this member's group."""
        parent = self._parent
        parent.setdefault(member, member)
        while parent[member] != member:
            parent[member] = parent[parent[member]]
            member = parent[member]
        return member

    def join(self, one: Hashable, other: Hashable) -> None:
        self._parent[self.leader(other)] = self.leader(one)
