# A small plant to fill in. `schedgen check` finds mistakes, and `schedgen solve` makes the plan.

plant "Bottling"
time h                          # the unit of rates and plain durations
start 2027-01-04 06:00          # when the plan begins
split no                        # each order stays on one line

machines Mixer L1 L2
shifts L1 L2: mon-fri 06:00-22:00                          # the Mixer works at all hours
down L2 from 2027-01-05 12:00 to 2027-01-05 18:00

# Each order passes its product's steps in turn. A rate is volume per hour.
# `L1 or L2` is either machine; `Mixer L1` would hold both at once.
product Cola
  step Mix
    tech takes 2 h per 50 on Mixer                         # in batches of 50
  step Fill wait 1 h
    tech rate 9 on L1 or L2
product Lemonade
  step Mix
    tech takes 90 min per 50 on Mixer
  step Fill wait 1 h
    tech rate 8 on L1 or L2
product Water                   # a product with one step need not name it
  tech rate 10 on L1
  tech rate 7 on L2

# A date alone after `due` is the end of that day.
order A-17 Cola volume 90 due 2027-01-05 weight 3
order A-18 Cola volume 45 due 2027-01-07 release 2027-01-05 14:00
order A-19 Lemonade volume 64 due 2027-01-05 12:00
order A-20 Water volume 140 due 2027-01-05
order A-21 Water volume 70 deadline 2027-01-08

# A later line overrides an earlier one.
setup *: * -> * 30 min
setup L1 L2: Cola -> Water 1:30
setup L2: clean -> * 15 min
initial L1 Water                # what the line is set for now
