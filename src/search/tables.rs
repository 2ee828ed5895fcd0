//! What the search works out from the problem once, for millions of look-ups a second.

use std::collections::HashMap;
use std::ops::Deref;

use index_vec::IndexVec;

use crate::plant::{MachineId, Objective, TechId};
use crate::problem::{Feature, Mode, Operation, OperationId, Problem};
use crate::schedule::Lot;

/// Less of an operation than this share is rounding.
pub const NOTHING: f64 = 1e-12;

/// It dereferences to the operation.
pub struct OperationTable<'a> {
    operation: &'a Operation,
    /// Those that fit between the stops, by rising machine time.
    pub modes: Vec<Mode>,
    /// The least work of a lot, and the least that all its lots take on their machines together.
    pub least_work: f64,
    pub least_machine_time: f64,
    /// Whether it can have more than one lot.
    pub is_divisible: bool,
    /// Infinite if there is none.
    pub due: f64,
    pub weight: f64,
}

impl Deref for OperationTable<'_> {
    type Target = Operation;

    #[inline(always)]
    fn deref(&self) -> &Operation {
        self.operation
    }
}

/// A machine that a technology holds, and the technology's slot in its setups.
#[derive(Debug, Clone, Copy)]
pub struct Holding {
    pub machine: MachineId,
    pub slot: u32,
}

pub struct TechTable {
    /// By machine.
    pub holdings: Vec<Holding>,
    /// The same for technologies that hold the same machines.
    pub station: usize,
    /// Of a run that may not pause, the longest stretch; else infinite.
    pub most_work: f64,
}

pub struct Tables<'a> {
    pub problem: &'a Problem<'a>,
    pub operations: IndexVec<OperationId, OperationTable<'a>>,
    pub techs: IndexVec<TechId, TechTable>,
    pub needed: Vec<OperationId>,
    /// The operations that a pass-through could belong to; none if no detour is quicker than a changeover.
    pub passable: Vec<OperationId>,
    /// What a forbidden changeover counts as: longer than all runs and setups together.
    pub forbidden: f64,
    pub longest_setup: f64,
    /// How many times its length a setup counts as, to allow for the wait for a crew.
    pub setup_stretch: f64,
    /// Of the operations with a due date.
    pub mean_weight: f64,
    /// What most times are multiples of, so that a makespan falls by as much or not at all; or 0.
    pub time_step: f64,
    /// The share of the operations that tie machines together: by holding several, or by precedence.
    pub coupling: f64,
    /// The share of the technologies that hold several machines.
    pub sharing: f64,
    /// From near 0 to 1: how much an operation's size limits the plan, so that splitting it may pay.
    pub coarseness: f64,
    /// Whether runs can follow each other with no setup, where others need one.
    pub has_campaigns: bool,
    /// Features that the inner loops ask for.
    pub has_stops: bool,
    pub has_dues: bool,
    pub has_links: bool,
}

impl<'a> Tables<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let techs = tech_tables(problem);
        let operations: IndexVec<OperationId, _> =
            problem.operations.iter().map(|operation| operation_table(operation, &techs)).collect();
        let has_shortcuts = problem.machines.iter().any(|machine| machine.has_shortcut());
        let has_spare_run =
            |table: &OperationTable<'_>| !table.modes.is_empty() && (table.is_divisible || !table.is_needed);
        let passable = operations.indices().filter(|&id| has_shortcuts && has_spare_run(&operations[id]));
        let longest_setup = problem.longest_setup();
        let slowest = |table: &OperationTable<'_>| table.modes.iter().map(Mode::whole_work).fold(0.0, f64::max);
        let span = problem.precision.offset(Objective::Makespan) - problem.precision.first_opening
            + operations.iter().map(|table| slowest(table) + longest_setup).sum::<f64>();
        let needed: Vec<OperationId> = problem.needed().collect();
        let held = mean(techs.iter().map(|tech| tech.holdings.len() as f64)).unwrap_or(1.0);
        let machines_per_operation = problem.machines.len() as f64 / needed.len() as f64;
        Self {
            problem,
            coarseness: (4.0 * machines_per_operation).max(held - 1.0).clamp(0.05, 1.0),
            coupling: mean(needed.iter().map(|&id| coupling(&operations[id], &techs))).unwrap_or(0.0),
            needed,
            passable: passable.collect(),
            forbidden: 2.0 * (span + longest_setup) + 1e-30,
            longest_setup,
            setup_stretch: 1.0,
            mean_weight: mean(operations.iter().map(|table| table.weight).filter(|&weight| weight > 0.0))
                .unwrap_or(1.0),
            time_step: time_step(problem, &operations),
            sharing: mean(techs.iter().map(|tech| f64::from(tech.holdings.len() > 1))).unwrap_or(0.0),
            has_campaigns: problem.steps.iter().any(|step| step.operations.len() > 1) || has_families(problem),
            has_stops: problem.has(Feature::Stops),
            has_dues: problem.has(Feature::DueDates),
            has_links: problem.has(Feature::Links),
            operations,
            techs,
        }
    }

    /// For the plans, which leave it to the timer to mind the rules beyond sequences.
    pub fn has_only(&self, allowed: &[Feature]) -> bool {
        self.problem.has_only(&[allowed, &Feature::BEYOND_SEQUENCES].concat())
    }

    /// When work can begin.
    pub fn opening(&self) -> f64 {
        self.problem.precision.first_opening
    }

    /// By slots.
    #[inline]
    pub fn setup(&self, machine: MachineId, from: u32, to: u32) -> f64 {
        least(self.setup_stretch * self.problem.machines[machine].setup(from as usize, to as usize), self.forbidden)
    }

    pub fn initial_slot(&self, machine: MachineId) -> u32 {
        self.problem.machines[machine].initial_slot() as u32
    }

    /// The lot that makes `share` of an operation, as far as the minimum run and the stops allow.
    #[inline]
    pub fn lot(&self, operation: OperationId, mode: &Mode, share: f64) -> Lot {
        let work = least(greatest(share * mode.work, mode.min_work), self.techs[mode.tech].most_work);
        Lot { operation, tech: mode.tech, work }
    }

    #[inline]
    pub fn mode_of(&self, lot: Lot) -> &'a Mode {
        self.problem.mode(lot.operation, lot.tech)
    }

    /// The share of its operation that a lot makes. A minimum run can take it above 1.
    #[inline]
    pub fn share(&self, lot: Lot) -> f64 {
        let whole = self.mode_of(lot).work;
        if whole > 0.0 { lot.work / whole } else { 1.0 }
    }

    /// Whether the lots, which may come from anywhere, use only the operations' modes.
    pub fn allows(&self, lots: &[Lot]) -> bool {
        let mut counts = HashMap::new();
        lots.iter().all(|lot| {
            let count = counts.entry((lot.operation, lot.tech)).and_modify(|count| *count += 1).or_insert(1);
            self.operations[lot.operation].modes.iter().any(|mode| mode.tech == lot.tech && *count <= mode.most_runs)
        })
    }

    /// The mode of `operation` that holds the same machines as `tech`, with the least work.
    pub fn mode_at_station(&self, operation: OperationId, tech: TechId) -> Option<&Mode> {
        self.operations[operation].modes.iter().find(|mode| self.techs[mode.tech].station == self.techs[tech].station)
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Those that take time, from a few rows of each machine.
fn sampled_setups(problem: &Problem<'_>) -> impl Iterator<Item = f64> {
    let times = problem.machines.iter().flat_map(|machine| {
        let rows = (0..=machine.clean_slot()).step_by(1 + machine.techs.len() / 16);
        rows.flat_map(move |from| (0..machine.techs.len()).map(move |to| machine.setup(from, to)))
    });
    times.filter(|&time| time > 0.0 && time.is_finite())
}

/// Whether a machine with setups has many pairs of technologies that need none either way: more than chance would give.
fn has_families(problem: &Problem<'_>) -> bool {
    const LEAST_SHARE: f64 = 0.01;
    problem.machines.iter().any(|machine| {
        let count = machine.techs.len();
        let pairs =
            (0..count).step_by(1 + count / 16).flat_map(|a| (0..count).filter(move |&b| a != b).map(move |b| (a, b)));
        let free = pairs.map(|(a, b)| f64::from(machine.setup(a, b) + machine.setup(b, a) == 0.0));
        mean(free).is_some_and(|share| (LEAST_SHARE..1.0).contains(&share))
    })
}

fn coupling(operation: &OperationTable<'_>, techs: &IndexVec<TechId, TechTable>) -> f64 {
    if operation.predecessors.len() + operation.successors.len() > 0 {
        return 1.0;
    }
    mean(operation.modes.iter().map(|mode| f64::from(techs[mode.tech].holdings.len() > 1))).unwrap_or(0.0)
}

fn time_step(problem: &Problem<'_>, operations: &IndexVec<OperationId, OperationTable<'_>>) -> f64 {
    if operations.iter().any(|operation| operation.is_divisible) {
        return 0.0;
    }
    let works = operations.iter().flat_map(|operation| &operation.modes).map(|mode| mode.work);
    let times: Vec<f64> = works.chain(sampled_setups(problem)).filter(|&time| time > 0.0).collect();
    let finest = 1e-6 * mean(times.iter().copied()).unwrap_or(0.0);
    // Euclid's algorithm, with room for rounding.
    let divisor = |mut a: f64, mut b: f64| {
        while b > finest {
            (a, b) = (b, (a - b * (a / b).round()).abs());
        }
        a
    };
    times.into_iter().reduce(divisor).filter(|&step| step > 1e3 * finest).unwrap_or(0.0)
}

fn tech_tables(problem: &Problem<'_>) -> IndexVec<TechId, TechTable> {
    let mut stations: HashMap<Vec<MachineId>, (usize, Option<f64>)> = HashMap::new();
    let table = |id: TechId| {
        let tech = &problem.techs[id];
        let mut machines = tech.machines.to_vec();
        machines.sort();
        let holding =
            |&machine: &MachineId| Holding { machine, slot: problem.machines[machine].state_slot(Some(id)) as u32 };
        let (holdings, count) = (machines.iter().map(holding).collect(), stations.len());
        let (station, longest_stretch) = stations.entry(machines).or_insert((count, None));
        let most_work = match tech.may_pause {
            _ if tech.calendar.never_works() || !problem.can_meet(&tech.needs) => 0.0,
            true => f64::INFINITY,
            false if problem.has(Feature::OwnCalendars) => tech.calendar.longest_stretch(0.0),
            false => *longest_stretch.get_or_insert_with(|| tech.calendar.longest_stretch(0.0)),
        };
        TechTable { holdings, station: *station, most_work }
    };
    problem.techs.indices().map(table).collect()
}

impl TechTable {
    /// Whether a run of so much work fits between two stops, if it must. Calendars forgive twice this rounding.
    pub fn has_room_for(&self, work: f64) -> bool {
        work <= self.most_work * (1.0 + 1e-10)
    }
}

fn operation_table<'a>(operation: &'a Operation, techs: &IndexVec<TechId, TechTable>) -> OperationTable<'a> {
    let can_run = |mode: &Mode| {
        let least_share = if operation.may_split { 0.0 } else { 1.0 / mode.most_runs as f64 };
        mode.most_runs > 0 && techs[mode.tech].has_room_for(mode.lot_work(least_share))
    };
    let mut modes: Vec<Mode> = operation.modes.iter().copied().filter(can_run).collect();
    let machine_time = |mode: &Mode| mode.work * techs[mode.tech].holdings.len() as f64;
    modes.sort_by(|a, b| machine_time(a).total_cmp(&machine_time(b)));
    let is_divisible = (operation.may_split && modes.len() > 1) || modes.iter().any(|mode| mode.most_runs > 1);
    OperationTable {
        operation,
        is_divisible,
        least_work: modes.iter().map(|mode| mode.work).reduce(f64::min).filter(|_| !is_divisible).unwrap_or(0.0),
        least_machine_time: modes.first().map_or(0.0, machine_time),
        modes,
        due: operation.due.map_or(f64::INFINITY, |due| due.time),
        weight: operation.due.map_or(0.0, |due| due.weight),
    }
}

/// `f64::max` without its care for NaN, which is slow.
#[inline(always)]
pub fn greatest(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// By how much `time` passes `limit`.
#[inline(always)]
pub fn excess(time: f64, limit: f64) -> f64 {
    greatest(time - limit, 0.0)
}
