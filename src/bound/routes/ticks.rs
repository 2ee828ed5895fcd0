//! Whether walks suit a plant, and how finely they count time.

use index_vec::IndexVec;

use super::graph::RunGraph;
use crate::bound::clique::Clique;
use crate::bound::grid::Grid;
use crate::bound::method::Technique;
use crate::plant::{MachineId, Objective};
use crate::problem::{Machine, Mode, OperationId, Problem};

/// Rounding down loses half a tick on each run.
const TICKS_IN_A_RUN: f64 = 50.0;
const MOST_TICKS: f64 = 4000.0;
/// Nodes times ticks, for all machines. Each takes 12 bytes.
const MOST_LABELS: f64 = 3e6;
/// Pairs of nodes, for all machines.
const MOST_PAIRS: usize = 8_000_000;

pub struct Ticks {
    /// The operations that have a prize. Others may be passed through, at no cost but their setups.
    pub counts: IndexVec<OperationId, bool>,
    pub tick: f64,
    /// No later time is counted.
    pub horizon: f64,
    /// The longest working time of a machine in the known schedule.
    pub span: f64,
    /// Whether the optimum is a multiple of the tick.
    is_exact: bool,
}

impl Ticks {
    /// For schedules no longer than `makespan`.
    pub fn of(problem: &Problem<'_>, makespan: f64) -> Option<Self> {
        let nodes_on =
            |machine: &Machine<'_>| machine.techs.iter().map(|&tech| problem.modes_on(tech).count()).sum::<usize>();
        if !Technique::QRoutes.suits(problem)
            || problem.machines.iter().map(|machine| nodes_on(machine).pow(2)).sum::<usize>() > MOST_PAIRS
        {
            return None;
        }
        let working_time = |machine: &Machine<'_>| {
            let opening = machine.techs.iter().map(|&tech| problem.techs[tech].earliest_start).fold(makespan, f64::min);
            machine.calendar.work_between(opening, makespan)
        };
        let span = problem.machines.iter().map(working_time).fold(0.0, f64::max);
        let runs_on_each = (problem.operations.len() as f64 / problem.machines.len() as f64).max(4.0);
        let most_ticks = MOST_TICKS.min(MOST_LABELS / problem.machines.iter().map(nodes_on).sum::<usize>() as f64);
        let ticks = most_ticks.min(TICKS_IN_A_RUN * runs_on_each);
        let step = Grid::of(problem, Objective::Makespan)
            .map(Grid::step)
            .filter(|step| span / step <= most_ticks.min(2.0 * ticks));
        let tick = step.unwrap_or(span / ticks);
        let takes_a_tick = |operation: OperationId| {
            problem.operations[operation].modes.iter().all(|mode| least_time(problem, mode) >= tick * (1.0 - 1e-10))
        };
        let counts: IndexVec<OperationId, bool> = problem
            .operations
            .indices()
            .map(|operation| problem.operations[operation].is_whole() && takes_a_tick(operation))
            .collect();
        let most_count = 2 * counts.iter().filter(|&&counts| counts).count() > problem.needed().count();
        // Far from time 0, floating point cannot count in ticks.
        let is_fine = (step.is_some() || ticks >= 8.0 * runs_on_each) && makespan / tick < 1e10;
        (most_count && is_fine).then_some(Self { counts, tick, horizon: makespan, span, is_exact: step.is_some() })
    }

    /// The runs on `machine` that count, in a schedule no longer than `makespan`.
    pub fn graph<'a>(&self, problem: &'a Problem<'a>, machine: MachineId, makespan: f64) -> (Clique<'a>, RunGraph) {
        let may_skip = |tech| problem.modes_on(tech).any(|(operation, _)| !self.counts[operation]);
        let clique = Clique::machine(problem, machine, false).reduced(may_skip, |_| true);
        let graph = RunGraph::new(problem, &clique, |operation| self.counts[operation], self.tick, makespan);
        (clique, graph)
    }

    /// Makespans are tried at multiples of the tick. This is the first from `time` on.
    pub fn level_at(&self, time: f64) -> f64 {
        (time / self.tick - 1e-3).ceil() * self.tick
    }

    /// The first whose refutation would raise `bound`.
    pub fn level_above(&self, bound: f64) -> f64 {
        self.level_at(if self.is_exact { bound } else { bound + self.tick / 2.0 })
    }

    pub fn level_below(&self, time: f64) -> f64 {
        self.level_at(time - self.tick)
    }

    /// The bound, once `level` is too short.
    pub fn bound_above(&self, level: f64) -> f64 {
        if self.is_exact { level + self.tick } else { level }
    }
}

/// From the end of another run to the end of this one. A mode that holds no machine takes no time on any.
fn least_time(problem: &Problem<'_>, mode: &Mode) -> f64 {
    let tech = &problem.techs[mode.tech];
    let Some(machine) = tech.machines.first().map(|&machine| &problem.machines[machine]) else { return 0.0 };
    let is_alone = problem.steps[tech.step].operations.len() == 1;
    mode.whole_work() + if is_alone { machine.gaps.entries[machine.state_slot(Some(mode.tech))] } else { 0.0 }
}
