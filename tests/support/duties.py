"""Duties in a line. The yard's ball bearing carries about 1,000 kN·m at 500 kN with a factor of 1.25."""

from catalogue import rating
from schemas.records import Stamped
from tracker.rules.duty.duty_sheet import Duty, DutyCase
from tracker.services.records import duties


def case(moment_knm, axial_kn=500, radial_kn=0, **more):
    load = rating.Load(axial_kn=axial_kn, moment_knm=moment_knm, radial_kn=radial_kn)
    return DutyCase(name="Lifting", typed=load, **more)


def duty(*cases, factor=1.25, name="Hook", **more):
    cases = [each if isinstance(each, DutyCase) else case(each) for each in cases]
    given = {"basis": "factor", "requirement": rating.by_factor(factor)} | more
    return Duty(name=name, cases=cases, **given)


def save(yard, given, meter=None, day=None, **options):
    stamp = Stamped(day=day or yard.today, meter=meter)
    return duties.save(yard.ctx, yard.view().fitted.id, given, stamp, **options)
