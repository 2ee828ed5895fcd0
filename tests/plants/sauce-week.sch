# A week at a sauce and dressing plant. Bases are cooked or blended, rest, and are then filled.
# Volumes are tonnes, and rates tonnes an hour.

plant "Sauce works, week 10"
time h
start 2027-03-08 06:00
zone Europe/Berlin
split no
minimise lateness, setups

machines Kettle1 Kettle2 Blender Jars Bottles Pouches Pasteuriser

shifts Kettle1 Kettle2 Blender Jars Bottles Pasteuriser: mon-fri 06:00-22:00
shifts Kettle1: mon-thu 22:00-06:00        # the night shift
shifts Pouches: mon-fri 06:00-14:00
shifts Jars Pasteuriser: sat 06:00-12:00
down Bottles from 2027-03-10 06:00 to 2027-03-10 14:00     # a new capper is fitted
down Kettle2 from 2027-03-11 to 2027-03-11                 # the boiler's inspection
available Blender 2027-03-08 09:00

# A batch cannot stand overnight.
product TomatoBase pause no
  tech rate 1.6 on Kettle1
  tech rate 1.2 on Kettle2
product CurryBase pause no
  tech rate 1.2 on Kettle1 or Kettle2
product SatayBase pause no
  tech rate 0.9 on Kettle2
product Emulsion pause no
  tech rate 1.5 on Blender

# Jars and pouches share the pasteuriser.
product Passata
  tech rate 1.8 on Jars Pasteuriser
product Arrabbiata
  tech rate 1.5 on Jars Pasteuriser
  tech rate 0.9 on Pouches Pasteuriser
product Ketchup
  tech rate 1.4 on Bottles
  tech rate 0.8 on Pouches
product Korma
  tech rate 1.3 on Jars Pasteuriser
  tech rate 0.9 on Pouches Pasteuriser
product Satay
  tech rate 1.1 on Jars Pasteuriser
product Mayonnaise
  tech rate 1.2 on Jars or Bottles
product Aioli
  tech rate 1 on Bottles
  tech rate 0.6 on Pouches

family tomato = TomatoBase Passata Arrabbiata Ketchup
family dairy = CurryBase Korma
family egg = Emulsion Mayonnaise Aioli
family peanut = SatayBase Satay

# Leaving an allergen takes a full wash.
setup * matrix
          tomato  dairy  egg   peanut
  tomato  0:20    0:45   1:00  0:45
  dairy   1:30    0:20   1:30  1:30
  egg     1:30    1:30   0:20  1:30
  peanut  3:00    3:00   3:00  0:20
  clean   0:15    0:15   0:15  0:15
end
setup Pasteuriser: * -> * 15 min
setup Bottles Pouches: Aioli -> Mayonnaise Ketchup 2 h     # garlic lingers
initial Kettle1 TomatoBase
initial Jars Passata
initial Bottles Mayonnaise

# Bases
order T1 TomatoBase volume 12
order T2 TomatoBase volume 14
order T3 TomatoBase volume 12 release 2027-03-09 10:00     # the paste comes on Tuesday
order T4 TomatoBase volume 13 release 2027-03-09 10:00
order C1 CurryBase  volume 8
order C2 CurryBase  volume 9 release 2027-03-10
order S1 SatayBase  volume 7
order E1 Emulsion   volume 10
order E2 Emulsion   volume 9
order E3 Emulsion   volume 10 release 2027-03-10 08:00

# Filling. The first three are made from last week's bases, and one of them is late already.
order SO-4101 Passata    volume 6 due 2027-03-05 weight 2
order SO-4102 Mayonnaise volume 5 due 2027-03-08
order SO-4103 Ketchup    volume 4 due 2027-03-08
order SO-4104 Passata    volume 7 due 2027-03-09 after T1 wait 4 h
order SO-4105 Ketchup    volume 5 due 2027-03-09 weight 3 after T1 wait 4 h
order SO-4106 Korma      volume 5 due 2027-03-09 after C1 wait 4 h
order SO-4107 Mayonnaise volume 6 due 2027-03-09 after E1 wait 1 h
order SO-4108 Aioli      volume 4 due 2027-03-10 after E1 wait 1 h
order SO-4109 Arrabbiata volume 6 due 2027-03-10 weight 2 after T2 wait 4 h
order SO-4110 Ketchup    volume 8 due 2027-03-10 after T2 wait 4 h
order SO-4111 Korma      volume 3 due 2027-03-10 after C1 wait 4 h
order SO-4112 Satay      volume 4 due 2027-03-10 after S1 wait 4 h
order SO-4113 Mayonnaise volume 6 due 2027-03-11 weight 3 after E2 wait 1 h
order SO-4114 Aioli      volume 3 due 2027-03-11 after E2 wait 1 h
order SO-4115 Passata    volume 8 due 2027-03-11 after T3 wait 4 h
order SO-4116 Arrabbiata volume 4 due 2027-03-11 after T3 wait 4 h
order SO-4117 Korma      volume 6 due 2027-03-11 weight 2 after C2 wait 4 h
order SO-4118 Ketchup    volume 7 due 2027-03-12 after T4 wait 4 h
order SO-4119 Passata    volume 6 due 2027-03-12 after T4 wait 4 h
order SO-4120 Mayonnaise volume 7 due 2027-03-12 after E3 wait 1 h
order SO-4121 Aioli      volume 3 due 2027-03-12 after E3 wait 1 h
order SO-4122 Satay      volume 3 due 2027-03-12 after S1 wait 4 h
order SO-4123 Korma      volume 3 due 2027-03-15 after C2 wait 4 h
order SO-4124 Ketchup    volume 3 deadline 2027-03-09 12:00     # an export lorry
