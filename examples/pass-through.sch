# The triangle inequality fails here: cleaning between black and white takes 6 h, but changing
# to the purge compound and on from it takes 1.5 h. Nobody ordered any purge compound, so the
# best schedule passes through it with a run of length zero.
plant "Colour change"
time h

machines Extruder

product Black volume 30
  tech rate 10 on Extruder
product White volume 40
  tech rate 10 on Extruder
product Purge volume 0
  tech rate 10 on Extruder

setup Extruder matrix
         Black  White  Purge
  Black  -      6      1
  White  6      -      1.25
  Purge  0.5    0.5    -
end
