"""This module works out a bearing's loads from a machine's masses and arms.

Arms are positive toward the load and negative behind the slewing axis, so every mass's moment is added.
Where a source takes an arm behind the axis as positive, it subtracts that term instead.

Units: masses in kg, arms and heights in m, forces in kN, angles in degrees, and g = 9.8 m/s². The results
are the axial load Fa and the radial load Fr in kN, and the tilting moment M in kN·m. K is the load factor.

Each machine's working cases are followed by its `unloaded_cases`. Where a working case tilts backward,
wind and inertia are taken from the side that adds to it.
"""

from math import cos, radians
from typing import Annotated

from pydantic import BeforeValidator, Field

from catalogue.rating.inputs import Force, Load, MachineLoad, Signed
from catalogue.rating.levers import COUNTERWEIGHT, HORIZONTAL, INERTIA, TURNTABLE, WIND, Machine
from catalogue.rating.requirements import Factor
from catalogue.rating.unloaded import KN_PER_KG as KN_PER_KG
from catalogue.rating.unloaded import Luffing, unloaded_cases, weigh
from schemas.errors import Refused
from schemas.values import Value, read_decimal, read_number

TEST_LOAD = 1.25

Mass = Annotated[float, Field(ge=0, le=100_000_000), BeforeValidator(read_number)]
Arm = Annotated[float, Field(ge=-500, le=500), BeforeValidator(read_decimal)]
Reach = Annotated[float, Field(ge=0, le=500), BeforeValidator(read_decimal)]
Angle = Annotated[float, Field(ge=-360, le=360), BeforeValidator(read_decimal)]
_BEHIND = " (negative behind the axis)"
_RAISED = "the {}'s arm at the least radius"


class _LoadFactor(Value):
    load_factor: Factor


def _checked(load_factor: float) -> float:
    return _LoadFactor(load_factor=load_factor).load_factor


def _tilted(moment_knm: float, sideways_knm: float) -> float:
    return moment_knm + sideways_knm if moment_knm >= 0 else moment_knm - abs(sideways_knm)


def _working(
    machine: Machine, name: str, axial_kn: float, moment_knm: float, radial_kn: float
) -> MachineLoad:
    lacks = machine.lacking()
    return MachineLoad(name=name, axial_kn=axial_kn, moment_knm=moment_knm, radial_kn=radial_kn, lacks=lacks)


def _luffing(machine: "Crane | _Excavator", hanging_kg: float) -> list[Luffing]:
    hanging = Luffing(hanging_kg, machine.radius_m, machine.least_radius_m, "the least radius")
    # The boom's centre travels no further than its tip, so at a fixed radius it stays where it is.
    nearest_m = max(0, machine.boom_arm_m - (hanging.out_m - hanging.innermost_m))
    raised = _RAISED.format("boom")
    return [
        hanging,
        Luffing(machine.boom_kg, machine.boom_arm_m, machine.raised_boom_arm_m, raised, nearest_m),
    ]


def _slewing(machine: "Crane | ExcavatorSlewing") -> tuple[float, float]:
    """Return the moment (kN·m) and the radial load (kN) that inertia, wind and the pinion add."""
    inertia = machine.inertia_kn * cos(radians(machine.inertia_angle_deg))
    moment = inertia * machine.inertia_height_m + machine.wind_kn * machine.wind_height_m
    return moment, inertia + machine.wind_kn + _mesh(machine)


def _mesh(machine: "Crane | _Excavator") -> float:
    return machine.mesh_force_kn * cos(radians(machine.mesh_angle_deg))


class Crane(Machine):
    levers = COUNTERWEIGHT, WIND, INERTIA

    load_kg: Mass = Field(title="Lifted load")
    radius_m: Reach = Field(title="Radius of the load")
    hook_kg: Mass = Field(default=0, title="Hook block or grab")
    boom_kg: Mass = Field(title="Boom")
    boom_arm_m: Arm = Field(title="Boom's arm")
    turntable_kg: Mass = Field(title="Turntable and all on it")
    turntable_arm_m: Arm = Field(default=0, title="Turntable's arm" + _BEHIND)
    counterweight_kg: Mass = Field(default=0, title="Counterweight")
    counterweight_arm_m: Arm = Field(default=0, title="Counterweight's arm" + _BEHIND)
    least_radius_m: Reach | None = Field(default=None, title="Least radius, unloaded")
    raised_boom_arm_m: Arm | None = Field(default=None, title="Boom's arm at the least radius")
    inertia_kn: Force = Field(default=0, title="Inertia force")
    inertia_height_m: Reach = Field(default=0, title="Height of the inertia force")
    inertia_angle_deg: Angle = Field(default=0, title="Inertia force's angle to the boom")
    wind_kn: Force = Field(default=0, title="Wind force")
    wind_height_m: Reach = Field(default=0, title="Height of the wind force")
    mesh_force_kn: Force = Field(default=0, title="Gear mesh force")
    mesh_angle_deg: Angle = Field(default=0, title="Mesh force's angle to the boom")

    def loads(self, load_factor: float = 1.0) -> tuple[Load, ...]:
        """Return a crane's load cases: loaded, and unloaded.

            Fa = [K·(Q + G1) + G2 + G3 + G4]·g
            M  = [K·(Q + G1)·L1 + G2·L2 + G3·L3 + G4·L4]·g + W1·L5·cos β + W2·L6
            Fr = W1·cos β + W2 + W3·cos γ

        Q is the load and G1 the hook block, both at radius L1. G2, G3 and G4 are the boom, turntable and
        counterweight, at arms L2 to L4. W1 is the inertia force at height L5, W2 the wind at height L6 and
        W3 the mesh force. β and γ are the angles of W1 and W3 to the boom. Units are as for the module.

        Range: a bearing that the crane sits on, not one that it hangs from; K from 1 to 10.

        Source: Tongli catalogue, appendix to "Selection and Calculation of Slewing Rings", 1. The
        selection guide subtracts G3·L3 and G4·L4. Neither has a worked example.

        Example, worked from the equations:

        >>> crane = Crane(
        ...     load_kg=10_000, radius_m=20, boom_kg=5000, boom_arm_m=10, turntable_kg=15_000,
        ...     counterweight_kg=20_000, counterweight_arm_m=-4, wind_kn=10, wind_height_m=5,
        ... )
        >>> for load in crane.loads(load_factor=1.25):
        ...     print(load.name, round(load.axial_kn, 1), round(load.moment_knm, 1), load.radial_kn)
        Loaded 514.5 2206.0 10.0
        Unloaded, boom out 392.0 -344.0 10.0
        Unloaded, boom in 392.0 -834.0 10.0
        """
        body = [(self.turntable_kg, self.turntable_arm_m), (self.counterweight_kg, self.counterweight_arm_m)]
        sideways, radial = _slewing(self)
        lifted = _checked(load_factor) * (self.load_kg + self.hook_kg)
        axial, moment = weigh((lifted, self.radius_m), (self.boom_kg, self.boom_arm_m), *body)
        loaded = _working(self, "Loaded", axial, _tilted(moment, sideways), radial)
        return loaded, *unloaded_cases(_luffing(self, self.hook_kg), body, sideways, radial)


class _Excavator(Machine):
    material_kg: Mass = Field(title="Material in the bucket")
    bucket_kg: Mass = Field(title="Bucket")
    radius_m: Reach = Field(title="Radius of the bucket")
    boom_kg: Mass = Field(title="Boom and stick")
    boom_arm_m: Arm = Field(title="Arm of the boom and stick")
    turntable_kg: Mass = Field(title="Turntable with its counterweight")
    turntable_arm_m: Arm = Field(default=0, title="Turntable's arm" + _BEHIND)
    least_radius_m: Reach | None = Field(default=None, title="Least radius, unloaded")
    raised_boom_arm_m: Arm | None = Field(default=None, title="Boom's arm at the least radius")
    wind_kn: Force = Field(default=0, title="Wind force")
    wind_height_m: Reach = Field(default=0, title="Height of the wind force")
    mesh_force_kn: Force = Field(default=0, title="Gear mesh force")
    mesh_angle_deg: Angle = Field(default=0, title="Mesh force's angle to the boom")

    def _weight(self, load_factor: float) -> tuple[float, float]:
        return weigh(
            (load_factor * (self.material_kg + self.bucket_kg), self.radius_m),
            (self.boom_kg, self.boom_arm_m),
            (self.turntable_kg, self.turntable_arm_m),
        )

    def _unloaded(self, sideways_knm: float, radial_kn: float) -> tuple[Load, ...]:
        body = [(self.turntable_kg, self.turntable_arm_m)]
        return unloaded_cases(_luffing(self, self.bucket_kg), body, sideways_knm, radial_kn)


class ExcavatorSlewing(_Excavator):
    levers = TURNTABLE, WIND, INERTIA

    inertia_kn: Force = Field(default=0, title="Inertia force")
    inertia_height_m: Reach = Field(default=0, title="Height of the inertia force")
    inertia_angle_deg: Angle = Field(default=0, title="Inertia force's angle to the boom")

    def loads(self, load_factor: float = 1.0) -> tuple[Load, ...]:
        """Return the load cases of an excavator that slews: with a full bucket, and unloaded.

            Fa = [K·(Q + G1) + G2 + G3]·g
            M  = [K·(Q + G1)·L1 + G2·L2 + G3·L3]·g + W1·L4·cos β + W2·L7
            Fr = W1·cos β + W2 + W3·cos γ

        Q is the material and G1 the bucket, both at radius L1. G2 is the boom and stick at arm L2, and G3
        the turntable at arm L3. W1 is the inertia force at height L4, W2 the wind at height L7 and W3 the
        mesh force. β and γ are the angles of W1 and W3 to the boom. Units are as for the module.

        Range: a bearing that the upper structure sits on; K from 1 to 10.

        Source: Tongli catalogue, appendix to "Selection and Calculation of Slewing Rings", 2.1. It
        subtracts G3·L3, and has no worked example.

        Example, worked from the equations:

        >>> load, *unloaded = ExcavatorSlewing(
        ...     material_kg=2000, bucket_kg=1000, radius_m=8, boom_kg=4000, boom_arm_m=4,
        ...     turntable_kg=12_000, turntable_arm_m=-1.5, inertia_kn=10, inertia_height_m=2,
        ... ).loads(load_factor=1.5)
        >>> round(load.axial_kn, 1), round(load.moment_knm, 1), load.radial_kn
        (200.9, 353.2, 10.0)
        """
        axial, moment = self._weight(_checked(load_factor))
        sideways, radial = _slewing(self)
        full = _working(self, "Slewing a full bucket", axial, _tilted(moment, sideways), radial)
        return full, *self._unloaded(sideways, radial)


class ExcavatorDigging(_Excavator):
    levers = TURNTABLE, WIND, HORIZONTAL

    vertical_force_kn: Signed = Field(title="Vertical digging force (negative upward)")
    vertical_force_arm_m: Arm = Field(title="Arm of the vertical force")
    horizontal_force_kn: Signed = Field(default=0, title="Horizontal digging force")
    horizontal_force_height_m: Arm = Field(default=0, title="Height of the horizontal force")

    def loads(self, load_factor: float = 1.0) -> tuple[Load, ...]:
        """Return the load cases of an excavator that digs: digging, and unloaded.

            Fa = K·W4 + [K·(Q + G1) + G2 + G3]·g
            M  = K·W4·L6 + [K·(Q + G1)·L1 + G2·L2 + G3·L3]·g + K·W5·L5 + W2·L7
            Fr = W2 + W3·cos γ − W5

        W4 is the vertical digging force at arm L6, and W5 the horizontal one at height L5. The other
        symbols are those of `ExcavatorSlewing.loads`. Units are as for the module.

        Range: K from 1 to 10, and Fa not negative. A force that lifts the upper structure raises `Refused`.

        Source: the selection guide, appendix, 2.2. Tongli's appendix has the same equations, but misprints
        the inertia force W1 for W4 in Fa. Both subtract G3·L3, and neither has a worked example.

        Example, worked from the equations:

        >>> load, *unloaded = ExcavatorDigging(
        ...     material_kg=2000, bucket_kg=1000, radius_m=8, boom_kg=4000, boom_arm_m=4,
        ...     turntable_kg=12_000, turntable_arm_m=-1.5, vertical_force_kn=50, vertical_force_arm_m=8,
        ...     horizontal_force_kn=30, horizontal_force_height_m=2,
        ... ).loads(load_factor=1.5)
        >>> round(load.axial_kn, 1), round(load.moment_knm, 1), load.radial_kn
        (275.9, 1023.2, -30.0)
        """
        k = _checked(load_factor)
        axial, moment = self._weight(k)
        axial += k * self.vertical_force_kn
        if axial < 0:
            fault = "The digging force lifts the whole upper structure: only the maker can rate that."
            raise Refused(fault, "vertical_force_kn")
        moment += k * self.vertical_force_kn * self.vertical_force_arm_m
        moment += k * self.horizontal_force_kn * self.horizontal_force_height_m
        wind, radial = self.wind_kn * self.wind_height_m, self.wind_kn + _mesh(self)
        digging = _working(self, "Digging", axial, _tilted(moment, wind), radial - self.horizontal_force_kn)
        return digging, *self._unloaded(wind, radial)


class PortalCrane(Machine):
    levers = COUNTERWEIGHT, WIND

    load_kg: Mass = Field(title="Working load, with hook or grab")
    radius_m: Reach = Field(title="Radius of the load")
    jib_kg: Mass = Field(title="Jib")
    jib_arm_m: Arm = Field(title="Jib's arm")
    house_kg: Mass = Field(title="Machinery house")
    house_arm_m: Arm = Field(default=0, title="House's arm" + _BEHIND)
    counterweight_kg: Mass = Field(default=0, title="Counterweight")
    counterweight_arm_m: Arm = Field(default=0, title="Counterweight's arm" + _BEHIND)
    raised_jib_arm_m: Arm | None = Field(default=None, title="Jib's arm at the least radius")
    wind_kn: Force = Field(default=0, title="Wind force")
    wind_height_m: Reach = Field(default=0, title="Height of the wind force")

    def loads(self, load_factor: float = 1.0) -> tuple[Load, ...]:
        """Return a portal crane's load cases: working with wind, under test, without wind, and unloaded.

            Fa = (k·Q + A + O + G)·g
            M  = (k·Q·l + A·a + O·o + G·c)·g ± W·r
            Fr = W

        Q is the working load at radius l. A, O and G are the jib, house and counterweight, at arms a, o
        and c. W is the wind at height r, and is 0 in the second and third. k is the load factor in the
        working cases, and 1.25 in the test case whatever the load factor. Units are as for the module.

        Range: a bearing that the crane sits on, at the largest radius; a load factor from 1 to 10.

        Source: Jieheng catalogue §4.4, which takes weights in kN and subtracts the moments of house and
        counterweight. Slewtrack adds the load factor and Fr, and takes the wind from the worse side.

        Example: this is Jieheng's own, for a grab crane. It prints 5566.3 kN·m for the test case, having
        written 45 for the house's 450 kN. Its other five figures agree.

        >>> kg_per_kn = 1 / KN_PER_KG
        >>> crane = PortalCrane(
        ...     load_kg=260 * kg_per_kn, radius_m=23, jib_kg=75 * kg_per_kn, jib_arm_m=11,
        ...     house_kg=450 * kg_per_kn, house_arm_m=-0.75,
        ...     counterweight_kg=900 * kg_per_kn, counterweight_arm_m=-3, wind_kn=27, wind_height_m=6.5,
        ... )
        >>> [(round(load.axial_kn), round(load.moment_knm, 1)) for load in crane.loads()[:3]]
        [(1685, 3943.0), (1750, 5262.5), (1685, 3767.5)]
        """
        k = _checked(load_factor)
        body = [(self.house_kg, self.house_arm_m), (self.counterweight_kg, self.counterweight_arm_m)]
        jib = Luffing(self.jib_kg, self.jib_arm_m, self.raised_jib_arm_m, _RAISED.format("jib"))

        def case(name: str, times: float, wind_kn: float) -> MachineLoad:
            axial, moment = weigh((times * self.load_kg, self.radius_m), (self.jib_kg, self.jib_arm_m), *body)
            return _working(self, name, axial, _tilted(moment, wind_kn * self.wind_height_m), wind_kn)

        return (
            case("Working load with wind", k, self.wind_kn),
            case("125 % test load without wind", TEST_LOAD, 0).model_copy(update={"is_test": True}),
            case("Working load without wind", k, 0),
            *unloaded_cases([jib], body, self.wind_kn * self.wind_height_m, self.wind_kn),
        )
