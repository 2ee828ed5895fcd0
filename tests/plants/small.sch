# Small enough for every solver, with a split product and an optimum above the lower bound.
plant "Small works"
time h
machines R1 R2 Extruder

product PE volume 120
  tech pe_fast rate 8 on R1 Extruder
  tech pe_slow rate 5.5 on R2
product "PP black" volume 80
  tech pp rate 6 on R2 Extruder
product PS volume 35
  tech ps rate 7 on R1
  tech ps_alt rate 3 on R1 R2

setup *: * -> * 1.5
setup R2: pe_slow -> pp 3
setup Extruder: PE <-> "PP black" 1.25
