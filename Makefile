# Rules for plants, which work in any folder that this file is copied to:
#
#   make plant.txt                    plant.sch -> plant.mps -> plant.sol -> plant.txt
#   make week.txt                     the same from week.xlsx, if there is no week.sch
#   make plant.txt SOLVER=cbc         highs, cbc or glpk; by default the first on PATH
#   make plant.txt SOLVE_CMD='mysolver {model} {solution}'
#   make plant.txt READ_FLAGS=--fallback   the built-in search's schedule, if the solver finds none
#
# In schedgen's own checkout: make demo, test, lint, bench, bench-export, paper, fuzz, fixtures.

-include scripts/project.mk

SCHEDGEN   ?= schedgen
EMIT_FLAGS ?=
READ_FLAGS ?=
TIME_LIMIT ?= 60

on_path = $(shell command -v $(1) 2>/dev/null)
SOLVER ?= $(if $(call on_path,highs),highs,$(if $(call on_path,cbc),cbc,$(if $(call on_path,glpsol),glpk,highs)))

solve_highs = highs {model} --time_limit $(TIME_LIMIT) --solution_file {solution}
# Newer CBC stops at a gap by default, and its file then proves nothing.
solve_cbc   = cbc {model} -sec $(TIME_LIMIT) -timeMode elapsed -ratioGap 0 -solve -solu {solution}
solve_glpk  = glpsol --freemps {model} --tmlim $(TIME_LIMIT) -w {solution}
solve_glpsol = $(solve_glpk)
SOLVE_CMD  ?= $(or $(solve_$(SOLVER)),$(error SOLVER must be highs, cbc or glpk; for another, set SOLVE_CMD))

.DELETE_ON_ERROR:
.SECONDARY:

define emit
@mkdir -p .deps
$(SCHEDGEN) emit $< -o $@ --depfile .deps/$(subst /,-,$@).d $(EMIT_FLAGS)
endef

%.mps: %.sch | $(NEEDS_SCHEDGEN)
	$(emit)

%.lp: %.sch | $(NEEDS_SCHEDGEN)
	$(emit)

%.mps: %.xlsx | $(NEEDS_SCHEDGEN)
	$(emit)

%.lp: %.xlsx | $(NEEDS_SCHEDGEN)
	$(emit)

# A solver can fail with exit status 0 and leave the old file, so that goes first.
%.sol: %.mps | $(NEEDS_SOLVER)
	@rm -f $@
	($(subst {model},$<,$(subst {solution},$@,$(SOLVE_CMD)))) >$*.log 2>&1 || { tail $*.log; exit 1; }
	@test -s $@ || { tail $*.log; echo "the solver wrote no $@" >&2; exit 1; }

%.txt: %.sol | $(NEEDS_SCHEDGEN)
	$(SCHEDGEN) read $< --tidy -o $@ $(READ_FLAGS)

%.html: %.sol | $(NEEDS_SCHEDGEN)
	$(SCHEDGEN) read $< --tidy -o $@ $(READ_FLAGS)

# A model also depends on the tables that its plant names.
-include $(wildcard .deps/*.d)
