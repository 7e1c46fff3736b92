from catalogue import lookup
from catalogue.rating import Load, by_factor, rate
from reports.load_diagram import load_diagram
from schemas.units import Units


def test_a_loads_name_stays_text_and_keeps_its_quotes():
    load = Load(name='<b>12" hook', axial_kn=100, moment_knm=10)
    figure = load_diagram(rate(lookup("QUA1000.32"), [load], by_factor(1.4)), None, Units.METRIC)
    assert figure["data"][-1]["text"][0].startswith('&lt;b&gt;12" hook<br>')
