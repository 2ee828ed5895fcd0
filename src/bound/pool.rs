//! Machines that stand in for each other, or the units of a resource, taken together as one fast machine.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use index_vec::IndexVec;

use super::demand::{Demand, usable_modes};
use super::resources;
use super::rounding::Rounded;
use crate::plant::{Calendar, MachineId, ResourceId, TechId};
use crate::problem::heads::time_to_reach;
use crate::problem::{Machine, Mode, Operation, OperationId, Problem, StepId, components};

/// Operations and technologies in all pools together.
const MOST_ENTRIES: usize = 150_000;
/// Each calendar is asked for each operation.
const MOST_TIMETABLES: usize = 40;

static ALWAYS: LazyLock<Calendar> = LazyLock::new(Calendar::default);

/// In any span of time, the operations made within it need no more than the pool's output and its `credit`.
pub struct Pool<'a> {
    /// The least that each operation needs of the pool.
    pub needs: Vec<(OperationId, f64)>,
    /// The setups among the needs that may fall before the span: one for each machine. It covers their rounding too.
    pub credit: f64,
    timetables: Vec<Timetable<'a>>,
}

/// The pool's machines that work at the same times.
struct Timetable<'a> {
    calendar: &'a Calendar,
    available: f64,
    speed: f64,
}

impl<'a> Pool<'a> {
    /// Any speeds that are not negative give a true bound.
    fn of_machines(problem: &Problem<'a>, demand: &Demand, speeds: &[(MachineId, f64)], with_setups: bool) -> Self {
        let (mut timetables, mut works) = (Vec::<Timetable<'_>>::new(), Vec::new());
        for &(id, speed) in speeds {
            let Machine { calendar, available, .. } = problem.machines[id];
            let mut known = timetables.iter_mut().take(MOST_TIMETABLES + 1);
            match known.find(|timetable| timetable.available == available && timetable.calendar == calendar) {
                Some(timetable) => timetable.speed += speed,
                None => timetables.push(Timetable { calendar, available, speed }),
            }
            works.extend(problem.machines[id].techs.iter().map(|&tech| (tech, speed)));
        }
        Self::priced(problem, demand, timetables, works, if with_setups { speeds } else { &[] })
    }

    fn of_resource(problem: &Problem<'a>, demand: &Demand, resource: ResourceId) -> Self {
        let timetable = Timetable { calendar: &problem.resources[resource].calendar, available: 0.0, speed: 1.0 };
        let works =
            problem.techs.iter_enumerated().map(|(id, tech)| (id, resources::part_of(problem, &tech.needs, resource)));
        let crews = problem
            .machines
            .iter_enumerated()
            .map(|(id, machine)| (id, resources::part_of(problem, &machine.crew, resource)));
        let setups: Vec<(MachineId, f64)> = crews.filter(|crew| crew.1 > 0.0).collect();
        Self::priced(problem, demand, vec![timetable], works.filter(|work| work.1 > 0.0).collect(), &setups)
    }

    /// A unit of work on a technology takes its `works` of the pool, and a unit of setup on a machine its `setups`.
    fn priced(
        problem: &Problem<'a>,
        demand: &Demand,
        timetables: Vec<Timetable<'a>>,
        works: Vec<(TechId, f64)>,
        setups: &[(MachineId, f64)],
    ) -> Self {
        // For a unit of each technology's work, and for its cheapest way in.
        let (mut prices, mut credit) = (BTreeMap::<TechId, (f64, f64)>::new(), 0.0);
        works.into_iter().for_each(|(tech, price)| prices.entry(tech).or_default().0 += price);
        for &(id, price) in setups {
            let entries = problem.machines[id].techs.iter().zip(&problem.machines[id].gaps.entries);
            let entries = entries.filter(|&(&tech, entry)| entry.is_finite() && problem.techs[tech].can_work());
            entries.clone().for_each(|(&tech, entry)| prices.entry(tech).or_default().1 += price * entry);
            credit += price * entries.map(|(_, &entry)| entry).fold(0.0, f64::max);
        }
        let need = |id: OperationId| {
            let on = |mode: &Mode| {
                prices
                    .get(&mode.tech)
                    .map_or(0.0, |(price, entry)| price * mode.whole_work() + demand.shares[id] * entry)
            };
            let least = usable_modes(problem, &problem.operations[id]).map(on).reduce(f64::min)?;
            (problem.operations[id].is_needed && least > 0.0).then_some((id, least))
        };
        let steps: BTreeSet<StepId> = prices.keys().map(|&tech| problem.techs[tech].step).collect();
        let needs = steps.into_iter().flat_map(|step| &problem.steps[step].operations).filter_map(|&id| need(id));
        Self { needs: needs.collect(), credit, timetables }
    }

    fn with_rounding(mut self, problem: &Problem<'_>) -> Self {
        let last_head = self.needs.iter().map(|&(id, _)| problem.operations[id].head).fold(0.0, f64::max);
        let terms = self.needs.iter().map(|&(_, need)| need).chain([self.credit, self.output_by(last_head)]);
        self.credit += terms.sum::<Rounded>().error();
        self
    }

    /// The output from the beginning until `time`.
    pub fn output_by(&self, time: f64) -> f64 {
        self.timetables
            .iter()
            .map(|timetable| timetable.speed * timetable.calendar.work_between(timetable.available, time))
            .sum()
    }

    /// When the output reaches `amount`, or `from` if that is later.
    pub fn time_of(&self, amount: f64, from: f64) -> f64 {
        time_to_reach(amount, from, self.timetables.iter().map(|timetable| timetable.speed).sum(), |time| {
            self.output_by(time)
        })
    }
}

/// Each machine alone, and the machines among which operations choose, without setups and with them. Then each
/// resource, and each set of rivals.
pub fn all<'a>(problem: &Problem<'a>) -> Vec<Pool<'a>> {
    let demand = Demand::new(problem);
    // Neighbours in a step that have the same technologies count once.
    let is_alike =
        |a: &Operation, b: &Operation| a.modes.iter().map(|mode| mode.tech).eq(b.modes.iter().map(|mode| mode.tech));
    let mut kinds: Vec<&Operation> =
        problem.steps.iter().flat_map(|step| &step.operations).map(|&id| &problem.operations[id]).collect();
    kinds.retain(|operation| operation.is_needed);
    kinds.dedup_by(|a, b| is_alike(a, b));
    let choices: Vec<Vec<(MachineId, f64)>> = kinds.iter().map(|operation| choice(problem, operation)).collect();
    let needed: BTreeSet<MachineId> = kinds.iter().flat_map(|operation| always_held(problem, operation)).collect();
    let speeds = mean_speeds(problem, &choices);
    let choices: BTreeSet<Vec<MachineId>> =
        choices.iter().map(|choice| choice.iter().map(|&(machine, _)| machine).collect()).collect();
    let mut seen = BTreeSet::new();
    let groups = (needed.into_iter().map(|machine| vec![machine]))
        .chain(components::of(problem, &choices))
        .chain(choices)
        .filter(|group| !group.is_empty() && seen.insert(group.clone()));
    let (mut pools, mut entries) = (Vec::new(), 0);
    for group in groups {
        let speeds: Vec<(MachineId, f64)> = group.iter().map(|&machine| (machine, speeds[machine])).collect();
        let [with_setups, plain] =
            [true, false].map(|with_setups| Pool::of_machines(problem, &demand, &speeds, with_setups));
        entries += 2 * group.iter().map(|&machine| problem.machines[machine].techs.len() + 4).sum::<usize>();
        entries += plain.needs.len() * plain.timetables.len();
        if !plain.needs.is_empty() && plain.timetables.len() <= MOST_TIMETABLES {
            pools.extend((with_setups.credit > 0.0).then_some(with_setups).into_iter().chain([plain]));
        }
        if entries > MOST_ENTRIES {
            break;
        }
    }
    let scarce = resources::scarce(problem).into_iter().take(1 + MOST_ENTRIES / problem.operations.len().max(1));
    pools.extend(scarce.map(|resource| Pool::of_resource(problem, &demand, resource)));
    pools.extend(resources::rivals(problem).into_iter().map(|set| Pool {
        needs: set.into_iter().map(|id| (id, problem.operations[id].least_length())).collect(),
        credit: 0.0,
        timetables: vec![Timetable { calendar: &ALWAYS, available: 0.0, speed: 1.0 }],
    }));
    pools.into_iter().map(|pool| pool.with_rounding(problem)).collect()
}

/// The machines that all modes of `operation` hold.
pub fn always_held(problem: &Problem<'_>, operation: &Operation) -> Vec<MachineId> {
    let held = usable_modes(problem, operation).map(|mode| problem.techs[mode.tech].machines);
    let first = held.clone().take(1).flatten().copied();
    first.filter(|machine| held.clone().all(|machines| machines.contains(machine))).collect()
}

/// The machines that only some modes of `operation` hold, with their best speeds as shares of the best of all.
fn choice(problem: &Problem<'_>, operation: &Operation) -> Vec<(MachineId, f64)> {
    let least = usable_modes(problem, operation).map(|mode| mode.work).fold(f64::INFINITY, f64::min);
    let mut speeds: BTreeMap<MachineId, f64> = BTreeMap::new();
    for mode in usable_modes(problem, operation) {
        for &machine in problem.techs[mode.tech].machines {
            let speed = speeds.entry(machine).or_default();
            *speed = speed.max(least / mode.work);
        }
    }
    let held = always_held(problem, operation);
    speeds.into_iter().filter(|(machine, _)| !held.contains(machine)).collect()
}

fn mean_speeds(problem: &Problem<'_>, choices: &[Vec<(MachineId, f64)>]) -> IndexVec<MachineId, f64> {
    let mut sums: IndexVec<MachineId, (f64, f64)> = index_vec::index_vec![(0.0, 0.0); problem.machines.len()];
    for &(machine, speed) in choices.iter().flatten() {
        sums[machine] = (sums[machine].0 + speed, sums[machine].1 + 1.0);
    }
    sums.into_iter().map(|(sum, count)| if sum > 0.0 { sum / count } else { 1.0 }).collect()
}
