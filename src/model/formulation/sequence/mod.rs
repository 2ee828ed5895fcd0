//! `sequence`: optional runs, an order for each conflicting pair, and bounds from cliques.
//! docs/methods/formulations.md has the mathematics.

mod arcs;
mod calendars;
mod cliques;
mod holders;
mod lateness;
mod modes;
mod moments;
mod objective;
mod pairs;
mod path_arcs;
mod paths;
mod precedence;
mod ranks;
mod resources;
mod runs;
mod size;
mod stock;
mod stored;
mod successors;
mod ties;
mod windows;

use std::ops::Range;

use index_vec::{IndexVec, define_index_type, index_vec};

use holders::{Holder, HolderId};
pub use modes::empty_run_may_pay;
use modes::{ModeId, Modes, UsableMode};
use precedence::Ancestors;
pub use size::{size, size_without_stops};
pub use stored::StoredMilp;

use super::layout::{Extent, Layout, RunColumns, stored_order};

use crate::milp::{ColumnId, Term};
use crate::plant::{Figures, Interval, MachineId, Objective, TechId};
use crate::problem::{Feature, OperationId, Problem};
use crate::schedule::{RunId, Schedule};

define_index_type! { struct CandidateId = u32; }

/// A run that a solution may use.
struct Candidate {
    mode: UsableMode,
    /// For the names of columns: the mode's number, then the copy's if there are several.
    label: String,
    /// y
    used: ColumnId,
    /// p
    work: ColumnId,
    /// A run on a line has none.
    times: Option<Times>,
    /// Its position in the known schedule.
    known: Option<RunId>,
}

struct Times {
    elapsed: Span,
    /// The same in the working time of each calendar that its machines have, by a machine with that calendar.
    working: Vec<(MachineId, Span)>,
}

/// When a run starts and ends, counted from the origin.
#[derive(Clone)]
struct Span {
    start: ColumnId,
    end: Vec<Term>,
    /// No solution needs a later end.
    latest: f64,
}

impl Span {
    /// The time from this end to the start of `later`.
    fn until(&self, later: &Self) -> impl Iterator<Item = Term> {
        [(later.start, 1.0)].into_iter().chain(negated(&self.end))
    }
}

fn negated(terms: &[Term]) -> impl Iterator<Item = Term> {
    terms.iter().map(|&(column, coefficient)| (column, -coefficient))
}

struct Builder<'a> {
    problem: &'a Problem<'a>,
    known: Option<&'a Schedule>,
    bounds: Figures,

    modes: &'a Modes,
    /// For each machine whose stops count, the first machine with the same calendar.
    calendars: IndexVec<MachineId, Option<MachineId>>,
    runs: IndexVec<CandidateId, Candidate>,
    /// Each mode's positions in `runs`.
    copies: IndexVec<ModeId, Range<usize>>,
    /// Whether a technology runs at all, where a row has asked.
    tech_used: IndexVec<TechId, Option<ColumnId>>,
    /// The working time up to the makespan, by a machine with that calendar.
    capacities: IndexVec<MachineId, Option<ColumnId>>,
    holders: IndexVec<HolderId, Holder<'a>>,
    milp: StoredMilp,
    layout: Layout,
}

/// The model, and the way from its columns to runs. It leaves out what is worse than the `known` schedule,
/// which must keep the limit on runs, make no more than it must and start each run as early as it can.
pub fn build(problem: &Problem<'_>, known: Option<&Schedule>, bounds: Figures) -> (StoredMilp, Layout) {
    let modes = &Modes::new(problem, known);
    let mut builder = Builder {
        problem,
        known,
        bounds,

        modes,
        calendars: calendars::that_count(problem, modes),
        runs: IndexVec::new(),
        copies: IndexVec::new(),
        tech_used: index_vec![None; problem.techs.len()],
        capacities: index_vec![None; problem.machines.len()],
        holders: IndexVec::new(),
        milp: StoredMilp::default(),
        layout: Layout {
            big_m: modes.span(),
            origin: modes.origin,
            offset: modes.offset,
            ignores_stops: modes.afterwards.is_some() || (!problem.times_matter() && problem.has(Feature::Stops)),
            ..Layout::default()
        },
    };
    builder.add_all();
    builder.finish()
}

impl Builder<'_> {
    fn add_all(&mut self) {
        self.add_runs();
        self.complete_operations();
        self.order_copies();
        let ancestors = Ancestors::new(self.problem);
        let pairs = self.order_pairs(&ancestors);
        self.follow_precedence();
        self.limit_starts();
        self.keep_stock(&ancestors);
        self.rank_instants(&pairs);
        let objective = self.problem.objective();
        if objective == Objective::Makespan {
            self.add_capacities();
        }
        self.add_runs_as_holders();
        let setups = self.link_successors(&pairs);
        self.share_resources(&pairs, &ancestors);
        match objective {
            Objective::Makespan => self.minimise_makespan(),
            Objective::Lateness => self.minimise_lateness(&pairs),
            Objective::Setups => self.minimise_sum("setups", setups, 0.0),
        }
    }

    fn finish(mut self) -> (StoredMilp, Layout) {
        let columns = |run: &Candidate| RunColumns {
            technology: run.mode.tech.index(),
            order: stored_order(self.problem.plant(), self.problem.operations[run.mode.operation].order, run.mode.tech),
            used: run.used.index(),
            start: run.times.as_ref().map(|times| times.elapsed.start.index()),
            extent: Extent::Length(run.work.index()),
            event: None,
        };
        self.layout.runs = self.runs.iter().map(columns).collect();
        (self.milp, self.layout)
    }

    fn copies_of(&self, mode: ModeId) -> impl Iterator<Item = CandidateId> + use<> {
        self.copies[mode].clone().map(CandidateId::new)
    }

    fn first_copy(&self, mode: ModeId) -> &Candidate {
        &self.runs[self.copies[mode].start]
    }

    fn runs_of(&self, techs: &[TechId]) -> Vec<CandidateId> {
        techs.iter().flat_map(|&tech| &self.modes.of_tech[tech]).flat_map(|&mode| self.copies_of(mode)).collect()
    }

    fn runs_of_operation(&self, operation: OperationId) -> Vec<CandidateId> {
        self.modes.of_operation[operation].iter().flat_map(|&mode| self.copies_of(mode)).collect()
    }

    fn known_span(&self, run: CandidateId) -> Option<Interval> {
        let run = self.known?.runs()[self.runs[run].known?];
        Some(Interval { start: run.start, end: run.end })
    }

    /// The sum of p over these technologies.
    fn load(&self, techs: &[TechId]) -> Vec<Term> {
        self.runs_of(techs).into_iter().map(|run| (self.runs[run].work, 1.0)).collect()
    }

    /// The least gap, cut down where it rules the order out anyway, to keep big-M small and finite.
    fn gap(&self, from: TechId, to: TechId) -> f64 {
        self.modes.delay(self.problem.gap(from, to)).min(2.0 * self.modes.span())
    }

    /// The least time between two runs of `tech` with one of `via` between them.
    fn round_trip(&self, tech: TechId, via: impl Iterator<Item = TechId>) -> f64 {
        let usable = via.filter(|&other| !self.modes.of_tech[other].is_empty());
        usable.map(|other| self.gap(tech, other) + self.gap(other, tech)).fold(2.0 * self.modes.span(), f64::min)
    }
}
