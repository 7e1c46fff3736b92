"""Machine types that may be the same, and what merging two would do."""

from collections import defaultdict
from collections.abc import Iterable

from schemas.accounts import Role
from schemas.values import fold_designation
from tracker.core.context import Context
from tracker.core.type_differences import Difference, differences
from tracker.store.tables import MachineType


def alike_types(types: Iterable[MachineType]) -> list[list[MachineType]]:
    """Group the types whose names differ only in spacing and punctuation."""
    groups = defaultdict(list)
    for row in types:
        groups[fold_designation(row.name)].append(row)
    return [group for group in groups.values() if len(group) > 1]


def type_differences(ctx: Context, gone_id: int, kept_id: int) -> list[Difference]:
    with ctx.read(Role.MANAGER) as tx:
        return differences(tx, gone_id, kept_id)
