"""The real people who are set aside: no method and no simulator setting is tuned on them.

They are a third of each dataset, evenly spaced in the order of their names, and were chosen before
any tuning. They are scored like everyone else.

There is one exception, which affects no score. Two conditions of the `sure` verdict of `inspect`
were revised after a first evaluation on these people.
"""

HELD_OUT = {
    "iwr1443": ("subject01", "subject05", "subject09"),
    "vsd": ("p03", "p07", "p11", "p15", "p19", "p23", "p27", "p31"),
}
