"""The operations. Scripts are written against every name in here: add freely, and rename nothing."""

from tracker.api.areas import condition, duties, findings, register, rows

AREAS = condition.area, rows.area, register.area, findings.area, duties.area
OPERATIONS = [operation for area in AREAS for operation in area.operations]
