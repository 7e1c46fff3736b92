from catalogue import lookup
from catalogue.rating import Conditions, Load, MakerData, by_factor, rate

BALL_DATA = {"balls": 78, "contact_angle_deg": 45, "conformance": 0.54}
# Invented, as is every curve in these tests.
CURVE = ((0, 4000), (600, 3000), (1000, 0))


def rated(model, axial=0, moment=0, radial=0, factor=1, **more):
    """Rate one load. Each further figure goes to whichever input has a field of its name."""
    kinds = Load, Conditions, MakerData
    load, conditions, data = ({n: more.pop(n) for n in kind.model_fields if n in more} for kind in kinds)
    assert not more
    return rate(
        lookup(model) if isinstance(model, str) else model,
        [Load(axial_kn=axial, moment_knm=moment, radial_kn=radial, **load)],
        by_factor(factor),
        Conditions(**conditions),
        MakerData(**data),
    )


def check(rating, name):
    return next(each for each in rating.cases[0].checks if each.name == name)


def said(rating):
    return " ".join((*rating.reasons, *rating.notes))
