"""The real people on whom nothing of this project is tuned: no model, simulator or threshold.

They are a third of each set, every third in the order of their names, and were chosen before
their recordings were looked at for any such purpose. They are scored like everyone else.
"""

HELD_OUT = {
    "iwr1443": ("subject01", "subject05", "subject09"),
    "vsd": ("p03", "p07", "p11", "p15", "p19", "p23", "p27", "p31"),
}
