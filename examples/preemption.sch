# Five orders in a ring: each shares one line with the next, so only two can run at once.
# In one piece each, they take three rounds: 12 h. Split into halves they take 10 h.
# Compare with --no-preemptive.
plant "Ring of lines"
time h
preemptive yes

machines L1 L2 L3 L4 L5

product Pipe volume 40
  tech rate 10 on L1 L2
product Sheet volume 40
  tech rate 10 on L2 L3
product Profile volume 40
  tech rate 10 on L3 L4
product Hose volume 40
  tech rate 10 on L4 L5
product Cable volume 40
  tech rate 10 on L5 L1
