# A plastics plant. Two reactors feed an extruder and a film line; a mixer adds the colour.
# Volumes are in tonnes, rates in tonnes an hour.
plant "Film works"
time h

machines R1 R2 Mixer Extruder FilmLine

product "PE pellets" volume 120
  tech pe_fast rate 8   on R1 Extruder
  tech pe_slow rate 5.5 on R2
product "PP black" volume 60
  tech pp_black rate 6 on R2 Mixer Extruder
product "Clear film" volume 45
  tech clear_r1 rate 5 on R1 FilmLine
  tech clear_r2 rate 4 on R2 FilmLine
product "Blue film" volume 24
  tech blue rate 4 on Mixer FilmLine

family dark = "PP black" "Blue film"
family light = "PE pellets" "Clear film"

setup *: * -> * 0.75              # any change on any machine, unless a later line says otherwise
setup *: dark -> light 2.5        # purging the colour takes longer
setup Mixer: pp_black -> blue 3
setup R2 matrix                   # row = from, column = to
            pe_slow  pp_black  clear_r2
  pe_slow   -        1.5       1
  pp_black  3        -         3.5
  clear_r2  1        1.5       -
end
