# Rules for plants, which work in any folder that this file is copied to:
#
#   make plant.txt                    plant.sch -> plant.mps -> plant.sol -> plant.txt; also .html, .json and .csv
#   make week.txt                     the same from week.xlsx, if there is no week.sch
#   make plant.txt SOLVER=cbc         highs, cbc or glpk; by default the first on PATH
#   make plant.txt TIME_LIMIT=600     in seconds; another limit or solver solves again
#   make plant.txt SOLVE_CMD='mysolver {model} {solution}'    also {start}, in START_FORMAT, and {time_limit}
#   make plant.txt READ_FLAGS=--no-fallback                   fail if the solver itself has no schedule
#
# In schedgen's own checkout: make demo, test, lint, bench, bench-export, paper, fuzz, fixtures.

-include scripts/project.mk

SCHEDGEN   ?= schedgen
EMIT_FLAGS ?=
READ_FLAGS ?=
TIME_LIMIT ?= 60

on_path = $(shell command -v $(1) 2>/dev/null)
quoted  = '$(subst ','\'',$(1))'
# Whether a variable was set on the command line or in the environment.
is_given = $(filter-out file,$(origin $(1)))
# Where the rules keep what they know of a file.
notes_on = .deps/$(subst /,-,$(1))

SOLVER ?= $(if $(call on_path,highs),highs,$(if $(call on_path,cbc),cbc,$(if $(call on_path,glpsol),glpk,highs)))

solve_highs = highs {model} $(call with_start,--read_solution_file) --time_limit {time_limit} --solution_file {solution}
# Newer CBC stops at a gap by default, and its file then proves nothing. Its preprocessing can cut off the optimum.
solve_cbc   = cbc {model} $(call with_start,-mipstart) -sec {time_limit} -timeMode elapsed -ratioGap 0 -preprocess off \
              -solve -solu {solution}
solve_glpk  = glpsol --freemps {model} --tmlim {time_limit} -w {solution}
solve_glpsol = $(solve_glpk)
SOLVE_CMD  ?= $(or $(solve_$(SOLVER)),$(error SOLVER must be highs, cbc or glpk; for another, set SOLVE_CMD))

START_FORMAT ?= $(or $(if $(call is_given,SOLVE_CMD),,$(filter highs cbc,$(SOLVER))),miplib)
start = $(call notes_on,$<).$(START_FORMAT).$(if $(filter cplex,$(START_FORMAT)),xml,sol)
# There may be no start, or one of an earlier model. A start of this model holds its name.
has_start  = $(and $<,$(shell grep -lsF "$$(awk '/^NAME/ { print $$2; exit }' $< 2>/dev/null)" $(start)))
with_start = $(if $(has_start),$(1) {start})
solve = $(subst {model},$<,$(subst {solution},$@,$(subst {start},$(start),$(subst {time_limit},$(TIME_LIMIT),$(SOLVE_CMD)))))

# A solver that runs well past its limit is interrupted, and then killed. A SOLVE_CMD may have a limit of its own.
has_limit = $(or $(call is_given,TIME_LIMIT),$(findstring {time_limit},$(SOLVE_CMD)))
timeout   = $(and $(has_limit),$(or $(call on_path,timeout),$(call on_path,gtimeout)))
watchdog  = $(if $(timeout),$(timeout) -s INT -k 2 $(shell awk 'BEGIN { print int(1.1 * $(TIME_LIMIT)) + 5 }'))

# A solution is made again if a setting differs from the one that made it. So that a long run is not lost by
# leaving a setting out, a default counts only if that run had no schedule.
command_sum  = $(firstword $(shell printf %s $(call quoted,$(value SOLVE_CMD)) | cksum))
differs      = $(and $(or $(call is_given,$(1)),$(4)),$(filter-out $(2),$(3)))
again_unless = $(if $(or $(call differs,SOLVER,$(1),$(SOLVER),$(4)),$(call differs,TIME_LIMIT,$(2),$(TIME_LIMIT),$(4)),\
               $(call differs,SOLVE_CMD,$(3),$(command_sum),$(4))),solve-again)

.PHONY: solve-again
.DELETE_ON_ERROR:
.SECONDARY:

# A table that is called like its plant is an input, which the rule for %.csv must leave alone.
define emit
@mkdir -p .deps
$(SCHEDGEN) emit $< -o $@ --depfile $(call notes_on,$@).d $(1) $(EMIT_FLAGS)
@if grep -qxF '$*.csv:' $(call notes_on,$@).d; then echo '$*.csv: ;'; fi >$(call notes_on,$*.csv).d
endef

%.mps: %.sch | $(NEEDS_SCHEDGEN)
	$(call emit,--starts $(call notes_on,$@))

%.lp: %.sch | $(NEEDS_SCHEDGEN)
	$(call emit)

%.mps: %.xlsx | $(NEEDS_SCHEDGEN)
	$(call emit,--starts $(call notes_on,$@))

%.lp: %.xlsx | $(NEEDS_SCHEDGEN)
	$(call emit)

# A solver can fail with exit status 0 and leave the old file, so that goes first. `=unkn=` tells `read` that there is
# no solution. Statuses 126 and 127 are of a command that cannot be run, and 124 and 137 of one that was stopped.
%.sol: %.mps | $(NEEDS_SOLVER) $(NEEDS_SCHEDGEN)
	@mkdir -p .deps; rm -f $@
	@printf '%s\n' $(call quoted,$(solve))
	@$(watchdog) $(SHELL) -c $(call quoted,$(solve)) >$*.log 2>&1 & trap 'kill $$!; exit 1' INT TERM; wait $$!; status=$$?; \
	$(SCHEDGEN) read $@ --map $<.map --no-fallback >/dev/null 2>&1; answer=$$?; \
	case $$status in \
	  126|127) tail $*.log; exit 1 ;; \
	  124|137) test $$answer -lt 2 || echo '=unkn= it ran past its time limit' >$@ ;; \
	  0) ;; \
	  *) test $$answer -lt 2 || test ! -s $@ || { tail $*.log; exit 1; } ;; \
	esac; \
	test -s $@ || { tail $*.log; echo "warning: the solver wrote no $@; see $*.log" >&2; echo '=unkn= it wrote no file' >$@; }; \
	test $$answer -eq 0 || empty=empty; \
	echo '$@: $$(call again_unless,$(SOLVER),$(TIME_LIMIT),$(command_sum),'$$empty')' >$(call notes_on,$@).d

report = $(SCHEDGEN) read $< --tidy -o $@ $(READ_FLAGS)

%.txt: %.sol | $(NEEDS_SCHEDGEN)
	$(report)

%.html: %.sol | $(NEEDS_SCHEDGEN)
	$(report)

%.json: %.sol | $(NEEDS_SCHEDGEN)
	$(report)

%.csv: %.sol | $(NEEDS_SCHEDGEN)
	$(report)

# A model also depends on the tables that its plant names, and a solution on the settings above.
-include $(wildcard .deps/*.d)
