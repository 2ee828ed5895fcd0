# A paint plant on a Monday morning: families, an initial state, a deadline and the other rules.
plant "Paint shop"
time h
split no                                   # an order stays on one line, unless it says otherwise

machines Mixer1 Mixer2 Filler

product Primer volume 90 split yes
  tech primer_1 rate 10 min 20 on Mixer1   # a run makes at least 20
  tech primer_2 rate 6  min 20 on Mixer2
product Emulsion volume 24
  tech emulsion rate 8 on Mixer1 Filler
product Gloss volume 30 deadline 9         # the lorry leaves at 9
  tech gloss_1 rate 10 on Mixer1 Filler
  tech gloss_2 rate 6  on Mixer2 Filler
product Varnish volume 20 release 6        # its resin arrives at 6
  tech varnish rate 5 on Mixer2 Filler

family water = Primer Emulsion
family solvent = Gloss Varnish

setup * matrix
           water  solvent
  water    0.5    1
  solvent  2.5    0.75
end
setup Mixer2: Varnish -> Primer forbidden  # no wash is good enough

initial Mixer1 emulsion                    # Friday's last runs
initial Mixer2 gloss_2
available Filler 2                         # maintenance until 2
