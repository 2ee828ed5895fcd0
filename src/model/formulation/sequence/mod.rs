//! `sequence`: optional runs, an order for each conflicting pair, and bounds from cliques.
//! docs/formulations.md has the mathematics.

mod cliques;
mod pairs;
mod paths;
mod runs;
mod stored;
mod successors;

use std::ops::Range;

use index_vec::IndexVec;

pub use stored::StoredMilp;

use super::layout::{Extent, Layout, RunColumns};
use crate::analysis::Analysis;
use crate::milp::{ColumnId, Term};
use crate::plant::{Plant, Rules, TechId};
use crate::schedule::Schedule;

/// How far the limit on Cmax lies above the known makespan, so that rounding cannot cut that off.
const UPPER_BOUND_SLACK: f64 = 1e-5;

/// A run that a solution may use.
#[derive(Debug, Clone)]
struct Run {
    tech: TechId,
    /// For the names of columns: the technology's number, then the copy's if there are several.
    label: String,
    /// y
    used: ColumnId,
    /// p
    length: ColumnId,
    /// t. A run on a line has none.
    start: Option<ColumnId>,
    /// If it is used, it is at least this long.
    shortest: f64,
    latest_end: f64,
    /// Its position in the known schedule.
    known: Option<usize>,
}

struct Builder<'a> {
    plant: &'a Plant,
    analysis: &'a Analysis<'a>,
    upper_bound: f64,
    runs: Vec<Run>,
    /// Each technology's positions in `runs`; empty if it cannot be used.
    copies: IndexVec<TechId, Range<usize>>,
    milp: StoredMilp,
    layout: Layout,
}

/// The model, and the way from its columns to runs. With a `known` schedule, it leaves out the longer ones.
pub fn build(analysis: &Analysis<'_>, known: Option<&Schedule>) -> (StoredMilp, Layout) {
    let plant = analysis.plant;
    // `runs` has the rows for the first three. Initial states and availability are in its earliest
    // starts, and in `successors` wherever those are not enough.
    let Rules { may_split: _, min_volume: _, window, initial: _, available: _, .. } = &plant.rules;
    let last_deadline = plant.demanded().map(|(id, _)| window[plant.legacy_order(id)].deadline).fold(0.0, f64::max);
    let upper_bound =
        known.map_or(analysis.horizon().min(last_deadline), Schedule::makespan) * (1.0 + UPPER_BOUND_SLACK);
    let layout = Layout { big_m: upper_bound, ..Layout::default() };
    let mut builder = Builder {
        plant,
        analysis,
        upper_bound,
        runs: Vec::new(),
        copies: IndexVec::new(),
        milp: StoredMilp::default(),
        layout,
    };
    builder.add_runs(known);
    builder.meet_volumes();
    builder.order_copies();
    let orders = builder.order_pairs();
    builder.rank_instants(&orders);
    builder.link_successors(&orders);
    builder.bound_by_cliques();
    builder.milp.real("cmax".into(), upper_bound, known.map_or(0.0, Schedule::makespan));
    builder.layout.runs.extend(builder.runs.iter().map(|run| RunColumns {
        technology: run.tech.index(),
        used: run.used.index(),
        start: run.start.map(ColumnId::index),
        extent: Extent::Length(run.length.index()),
        event: None,
    }));
    (builder.milp, builder.layout)
}

/// About how many nonzeros `build` would make, without building anything.
pub fn size(analysis: &Analysis<'_>) -> f64 {
    const PER_RUN: f64 = 20.0;
    const PER_ORDERED_PAIR: f64 = 5.0;
    const PER_ARC: f64 = 10.0;
    let (plant, runs) = (analysis.plant, |tech: TechId| {
        analysis.most_runs(analysis.plant.legacy_order(analysis.plant.techs[tech].product), tech) as f64
    });
    let timed = plant.techs.indices().filter(|&tech| !analysis.is_line[plant.techs[tech].machines[0]]);
    let pairs: f64 = timed.map(|tech| runs(tech) * analysis.conflicts.rivals(tech).map(runs).sum::<f64>()).sum();
    let with_arcs = plant.machines.indices().filter(|&machine| successors::needs_arcs(analysis, machine));
    let arcs: f64 =
        with_arcs.map(|machine| plant.machines[machine].techs.iter().copied().map(runs).sum::<f64>().powi(2)).sum();
    PER_RUN * plant.techs.indices().map(runs).sum::<f64>() + PER_ORDERED_PAIR * pairs + PER_ARC * arcs
}

impl Builder<'_> {
    /// The positions in `runs` of these technologies' copies.
    fn runs_of(&self, techs: &[TechId]) -> Vec<usize> {
        techs.iter().flat_map(|&tech| self.copies[tech].clone()).collect()
    }

    /// The runs of these technologies that the known schedule uses, in its order.
    fn known_order(&self, techs: &[TechId]) -> Vec<usize> {
        let mut runs = self.runs_of(techs);
        runs.retain(|&run| self.runs[run].known.is_some());
        runs.sort_by_key(|&run| self.runs[run].known);
        runs
    }

    /// `factor` x the number of runs of these technologies.
    fn count(&self, techs: &[TechId], factor: f64) -> Vec<Term> {
        self.runs_of(techs).into_iter().map(|run| (self.runs[run].used, factor)).collect()
    }

    /// The running time of these technologies, less Cmax.
    fn load(&self, techs: &[TechId]) -> Vec<Term> {
        self.runs_of(techs)
            .into_iter()
            .map(|run| (self.runs[run].length, 1.0))
            .chain([(stored::MAKESPAN, -1.0)])
            .collect()
    }

    /// The least gap, cut down where it rules the order out anyway, to keep big-M small and finite.
    fn gap(&self, from: TechId, to: TechId) -> f64 {
        self.analysis.conflicts.gap(from, to).min(2.0 * self.upper_bound)
    }

    /// The least time between two runs of `tech` with one of `via` between them.
    fn round_trip(&self, tech: TechId, via: impl Iterator<Item = TechId>) -> f64 {
        let trips = via
            .filter(|&other| !self.copies[other].is_empty())
            .map(|other| self.gap(tech, other) + self.gap(other, tech));
        trips.fold(2.0 * self.upper_bound, f64::min)
    }
}
