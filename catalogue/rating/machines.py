"""Loads from a machine's masses and arms. Arms are positive toward the load, negative behind the axis."""

from math import copysign, cos, radians
from typing import Annotated

from pydantic import BeforeValidator, Field

from catalogue.rating.inputs import Force, Load, Signed
from catalogue.rating.requirements import Factor
from schemas.errors import Refused
from schemas.values import Value, read_decimal, read_number

KN_PER_KG = 9.8 / 1000
TEST_LOAD = 1.25

Mass = Annotated[float, Field(ge=0, le=100_000_000), BeforeValidator(read_number)]
Arm = Annotated[float, Field(ge=-500, le=500), BeforeValidator(read_decimal)]
Reach = Annotated[float, Field(ge=0, le=500), BeforeValidator(read_decimal)]
Angle = Annotated[float, Field(ge=-360, le=360), BeforeValidator(read_decimal)]
_BEHIND = " (negative behind the axis)"


class _LoadFactor(Value):
    load_factor: Factor


def _checked(load_factor: float) -> float:
    return _LoadFactor(load_factor=load_factor).load_factor


def _weigh(*masses_at_arms: tuple[float, float]) -> tuple[float, float]:
    """The axial load and the moment of some masses."""
    axial = sum(mass for mass, _ in masses_at_arms) * KN_PER_KG
    return axial, sum(mass * arm for mass, arm in masses_at_arms) * KN_PER_KG


def _slewing(machine: "Crane | ExcavatorSlewing") -> tuple[float, float]:
    """The moment and the radial load of inertia, wind and the pinion."""
    inertia = machine.inertia_kn * cos(radians(machine.inertia_angle_deg))
    moment = inertia * machine.inertia_height_m + machine.wind_kn * machine.wind_height_m
    return moment, inertia + machine.wind_kn + _mesh(machine)


def _mesh(machine: "Crane | _Excavator") -> float:
    return machine.mesh_force_kn * cos(radians(machine.mesh_angle_deg))


class Crane(Value):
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
        """Loaded; then unloaded at the least radius, with wind and inertia from the worse side."""
        body = (self.turntable_kg, self.turntable_arm_m), (self.counterweight_kg, self.counterweight_arm_m)
        sideways, radial = _slewing(self)
        lifted = _checked(load_factor) * (self.load_kg + self.hook_kg)
        axial, moment = _weigh((lifted, self.radius_m), (self.boom_kg, self.boom_arm_m), *body)
        loaded = Load(name="Loaded", axial_kn=axial, moment_knm=moment + sideways, radial_kn=radial)

        radius = self.radius_m if self.least_radius_m is None else self.least_radius_m
        boom_arm = self.boom_arm_m if self.raised_boom_arm_m is None else self.raised_boom_arm_m
        axial, moment = _weigh((self.hook_kg, radius), (self.boom_kg, boom_arm), *body)
        moment += copysign(sideways, moment)
        return loaded, Load(name="Unloaded", axial_kn=axial, moment_knm=moment, radial_kn=radial)


class _Excavator(Value):
    material_kg: Mass = Field(title="Material in the bucket")
    bucket_kg: Mass = Field(title="Bucket")
    radius_m: Reach = Field(title="Radius of the bucket")
    boom_kg: Mass = Field(title="Boom and stick")
    boom_arm_m: Arm = Field(title="Arm of the boom and stick")
    turntable_kg: Mass = Field(title="Turntable with its counterweight")
    turntable_arm_m: Arm = Field(default=0, title="Turntable's arm" + _BEHIND)
    wind_kn: Force = Field(default=0, title="Wind force")
    wind_height_m: Reach = Field(default=0, title="Height of the wind force")
    mesh_force_kn: Force = Field(default=0, title="Gear mesh force")
    mesh_angle_deg: Angle = Field(default=0, title="Mesh force's angle to the boom")

    def _weight(self, load_factor: float) -> tuple[float, float]:
        return _weigh(
            (load_factor * (self.material_kg + self.bucket_kg), self.radius_m),
            (self.boom_kg, self.boom_arm_m),
            (self.turntable_kg, self.turntable_arm_m),
        )


class ExcavatorSlewing(_Excavator):
    inertia_kn: Force = Field(default=0, title="Inertia force")
    inertia_height_m: Reach = Field(default=0, title="Height of the inertia force")
    inertia_angle_deg: Angle = Field(default=0, title="Inertia force's angle to the boom")

    def loads(self, load_factor: float = 1.0) -> tuple[Load, ...]:
        axial, moment = self._weight(_checked(load_factor))
        sideways, radial = _slewing(self)
        name = "Slewing a full bucket"
        return (Load(name=name, axial_kn=axial, moment_knm=moment + sideways, radial_kn=radial),)


class ExcavatorDigging(_Excavator):
    vertical_force_kn: Signed = Field(title="Vertical digging force (negative upward)")
    vertical_force_arm_m: Arm = Field(title="Arm of the vertical force")
    horizontal_force_kn: Signed = Field(default=0, title="Horizontal digging force")
    horizontal_force_height_m: Arm = Field(default=0, title="Height of the horizontal force")

    def loads(self, load_factor: float = 1.0) -> tuple[Load, ...]:
        k = _checked(load_factor)
        axial, moment = self._weight(k)
        axial += k * self.vertical_force_kn
        if axial < 0:
            fault = "The digging force lifts the whole upper structure: only the maker can rate that."
            raise Refused(fault, "vertical_force_kn")
        moment += k * self.vertical_force_kn * self.vertical_force_arm_m
        moment += k * self.horizontal_force_kn * self.horizontal_force_height_m
        moment += self.wind_kn * self.wind_height_m
        radial = self.wind_kn + _mesh(self) - self.horizontal_force_kn
        return (Load(name="Digging", axial_kn=axial, moment_knm=moment, radial_kn=radial),)


class PortalCrane(Value):
    load_kg: Mass = Field(title="Working load, with hook or grab")
    radius_m: Reach = Field(title="Radius of the load")
    jib_kg: Mass = Field(title="Jib")
    jib_arm_m: Arm = Field(title="Jib's arm")
    house_kg: Mass = Field(title="Machinery house")
    house_arm_m: Arm = Field(default=0, title="House's arm" + _BEHIND)
    counterweight_kg: Mass = Field(default=0, title="Counterweight")
    counterweight_arm_m: Arm = Field(default=0, title="Counterweight's arm" + _BEHIND)
    wind_kn: Force = Field(default=0, title="Wind force")
    wind_height_m: Reach = Field(default=0, title="Height of the wind force")

    def loads(self, load_factor: float = 1.0) -> tuple[Load, ...]:
        """The load factor goes on the working load, and not on the test load."""
        k = _checked(load_factor)
        return (
            self._case("Working load with wind", k, self.wind_kn),
            self._case("125 % test load without wind", TEST_LOAD, 0),
            self._case("Working load without wind", k, 0),
        )

    def _case(self, name: str, times: float, wind_kn: float) -> Load:
        axial, moment = _weigh(
            (times * self.load_kg, self.radius_m),
            (self.jib_kg, self.jib_arm_m),
            (self.house_kg, self.house_arm_m),
            (self.counterweight_kg, self.counterweight_arm_m),
        )
        moment += copysign(wind_kn * self.wind_height_m, moment)
        return Load(name=name, axial_kn=axial, moment_knm=moment, radial_kn=wind_kn)
