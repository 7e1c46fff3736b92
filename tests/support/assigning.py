"""A small fleet to share out."""


def three_cranes(yard):
    """Three machines with work overdue, A at the quay and the others in the yard."""
    yard.quay, ids = yard.add_site("Quay"), {}
    for name in "ABC":
        ids[name] = yard.add_machine(name, site=yard.quay if name == "A" else None)
        yard.fit(f"SB-{name}", day="2024-01-02", meter=0)
        yard.log("regrease", meter=500, day="2024-06-03")
    return ids
