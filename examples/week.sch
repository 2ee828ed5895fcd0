# A week at a sauce and dressing plant. Each order is cooked or blended, cools, and is then filled.
# Volumes are tonnes, and rates tonnes an hour.

plant "Sauce works, week 10"
time h
start 2027-03-08 06:00
zone Europe/Berlin
split no
minimise lateness, setups

machines Kettle1 Kettle2 Blender Jars Bottles Pouches Pasteuriser
resource Cleaners 1

shifts Kettle1 Kettle2 Blender Jars Bottles Pasteuriser Cleaners: mon-fri 06:00-22:00
shifts Kettle1: mon-thu 22:00-06:00                        # the night shift
shifts Pouches: mon-fri 06:00-14:00
shifts Jars Pasteuriser: 2027-03-13 06:00-12:00            # overtime
down Bottles from 2027-03-10 06:00 to 2027-03-10 14:00     # a new capper is fitted
down Kettle2 from 2027-03-11 to 2027-03-11                 # the boiler's inspection
available Blender 2027-03-08 09:00

stock Paste 12
receipt Paste 14 at 2027-03-10 08:00

# No batch may stand in a kettle overnight, and each is filled while it is fresh.
# Jars and pouches share the pasteuriser.
pause no
product Passata has allergen none
  step Cook
    uses Paste 0.4
    tech takes 2.5 h per 4 on Kettle1
    tech takes 2.5 h per 3 on Kettle2
  step Fill wait 2 h within 24 h
    tech rate 1.8 on Jars Pasteuriser
product Arrabbiata has allergen none
  step Cook
    uses Paste 0.35
    tech takes 2.5 h per 4 on Kettle1
    tech takes 2.5 h per 3 on Kettle2
  step Fill wait 2 h within 24 h
    tech rate 1.5 on Jars Pasteuriser
    tech rate 0.9 on Pouches Pasteuriser
product Ketchup has allergen none
  step Cook
    uses Paste 0.3
    tech takes 2.5 h per 4 on Kettle1
    tech takes 2.5 h per 3 on Kettle2
  step Fill wait 2 h within 24 h
    tech rate 1.4 on Bottles
    tech rate 1.1 on Pouches
product Korma has allergen milk
  step Cook
    tech takes 2.5 h per 3 on Kettle1 or Kettle2
  step Fill wait 2 h within 24 h
    tech rate 1.3 on Jars Pasteuriser
    tech rate 0.9 on Pouches Pasteuriser
product Satay has allergen peanut
  step Cook
    tech takes 3 h per 3 on Kettle2
  step Fill wait 2 h within 24 h
    tech rate 1.1 on Jars Pasteuriser
product Mayonnaise has allergen egg
  step Blend
    tech rate 1.5 plus 20 min on Blender
  step Fill wait 1 h within 20 h
    tech rate 1.2 on Jars or Bottles
product Aioli has allergen egg
  step Blend
    tech rate 1.5 plus 20 min on Blender
  step Fill wait 1 h within 20 h
    tech rate 1 on Bottles
    tech rate 0.6 on Pouches

# Leaving an allergen takes a full wash, and one crew cleans all the filling lines.
setup *: * -> * 20 min
setup * by allergen 90 min
setup * by allergen: none -> * 45 min
setup * by allergen: peanut -> * 3 h
setup Bottles: Aioli -> Mayonnaise Ketchup 2 h             # garlic lingers
setup Jars Bottles Pouches needs Cleaners
initial Kettle1 Jars Passata
initial Bottles Mayonnaise

# The first order is late already.
order SO-4101 Passata    volume 6 due 2027-03-05 weight 2
order SO-4102 Mayonnaise volume 5 due 2027-03-08
order SO-4103 Ketchup    volume 4 due 2027-03-08
order SO-4104 Passata    volume 7 due 2027-03-09
order SO-4105 Ketchup    volume 5 due 2027-03-09 weight 3
order SO-4106 Korma      volume 5 due 2027-03-09
order SO-4107 Mayonnaise volume 6 due 2027-03-09
order SO-4108 Aioli      volume 4 due 2027-03-10
order SO-4109 Arrabbiata volume 6 due 2027-03-10 weight 2
order SO-4110 Ketchup    volume 8 due 2027-03-10
order SO-4111 Korma      volume 3 due 2027-03-10
order SO-4112 Satay      volume 4 due 2027-03-10
order SO-4113 Mayonnaise volume 6 due 2027-03-11 weight 3
order SO-4114 Aioli      volume 3 due 2027-03-11
order SO-4115 Passata    volume 8 due 2027-03-11
order SO-4116 Arrabbiata volume 4 due 2027-03-11
order SO-4117 Korma      volume 6 due 2027-03-11 weight 2
order SO-4118 Ketchup    volume 7 due 2027-03-12
order SO-4119 Passata    volume 6 due 2027-03-12
order SO-4120 Mayonnaise volume 7 due 2027-03-12
order SO-4121 Aioli      volume 3 due 2027-03-12
order SO-4122 Satay      volume 3 due 2027-03-12
order SO-4123 Korma      volume 3 due 2027-03-15
order SO-4124 Ketchup    volume 3 deadline 2027-03-09 12:00 note "export lorry"
