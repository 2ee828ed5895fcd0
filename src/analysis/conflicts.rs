//! Which technologies cannot run at once, how far apart they must stay, and how early they can run.

use index_vec::IndexVec;

use super::cliques;
use super::gaps::{self, Gaps};
use super::heads::Heads;
use super::triangle::{self, Triangle};
use crate::limit::Limit;
use crate::plant::{MachineId, OrderId, Plant, TechId};

/// Two technologies conflict if they share a machine. All that is here holds for any number of runs.
pub struct Conflicts<'a> {
    pub plant: &'a Plant,
    pub triangles: IndexVec<MachineId, Triangle>,
    pub gaps: IndexVec<MachineId, Gaps<'a>>,
    /// No run of a technology starts earlier, not even a pass-through. Infinite if it can never run.
    pub earliest_start: IndexVec<TechId, f64>,
    /// No run of an order starts earlier.
    pub head: IndexVec<OrderId, f64>,
    /// Infinite if the order cannot be made.
    pub earliest_finish: IndexVec<OrderId, f64>,
    /// The least time from the end of any run of an order to the makespan.
    pub tail: IndexVec<OrderId, f64>,
    /// By the order's deadline and by those of the orders after it.
    pub latest_end: IndexVec<OrderId, f64>,
}

impl<'a> Conflicts<'a> {
    pub fn new(plant: &'a Plant) -> Self {
        Self::within(plant, Limit::default())
    }

    /// Once `limit` is reached, the rest is weaker but still true.
    pub fn within(plant: &'a Plant, limit: Limit<'_>) -> Self {
        let triangles = triangle::test(plant, limit);
        let gaps = gaps::of_machines(plant, &triangles, limit);
        let mut earliest_start = machines_ready(plant, &gaps);
        let Heads { head, earliest_finish, tail, latest_end } = Heads::new(plant, &earliest_start);
        for product in &plant.products {
            let first_head = product.orders.iter().map(|&order| head[order]).fold(f64::INFINITY, f64::min);
            product.techs.iter().for_each(|&tech| earliest_start[tech] = earliest_start[tech].max(first_head));
        }
        Self { plant, triangles, gaps, earliest_start, head, earliest_finish, tail, latest_end }
    }

    /// False also where the test was not finished.
    pub fn obeys_triangle(&self, machine: MachineId) -> bool {
        self.triangles[machine] == Triangle::Holds
    }

    /// No run of `order` on `tech` starts earlier.
    pub fn start_of(&self, order: OrderId, tech: TechId) -> f64 {
        self.head[order].max(self.earliest_start[tech])
    }

    /// Whether `tech` can make any volume.
    pub fn can_work(&self, tech: TechId) -> bool {
        self.earliest_start[tech].is_finite() && !self.plant.calendar_of(tech).never_works()
    }

    /// The other technologies that conflict with `tech`, in order.
    pub fn rivals(&self, tech: TechId) -> impl Iterator<Item = TechId> + use<> {
        let sharing = self.plant.techs[tech].machines.iter().flat_map(|&machine| &self.plant.machines[machine].techs);
        let mut rivals: Vec<TechId> = sharing.copied().filter(|&other| other != tech).collect();
        rivals.sort();
        rivals.dedup();
        rivals.into_iter()
    }

    /// The least time from a run of `from` to any later run of `to`, whatever lies between.
    /// Infinite if there can be no such later run; zero if the two do not conflict.
    pub fn gap(&self, from: TechId, to: TechId) -> f64 {
        let on = |&id: &MachineId| {
            let machine = &self.plant.machines[id];
            let to = machine.slot(to)?;
            Some(self.gaps[id].between(machine.slot(from)?, to))
        };
        self.plant.techs[from].machines.iter().filter_map(on).fold(0.0, f64::max)
    }

    /// The gaps by positions in `clique`, row = from, none above `cap`.
    pub fn gaps_within(&self, clique: &[TechId], cap: f64) -> Vec<Vec<f64>> {
        clique.iter().map(|&from| clique.iter().map(|&to| self.gap(from, to).min(cap)).collect()).collect()
    }

    /// Maximal cliques of `techs`, each in order: one that covers each machine, grown in the order
    /// of `techs`, and then all others if there are no more than `most_others`.
    pub fn cliques(&self, plant: &Plant, techs: &[TechId], most_others: usize) -> Vec<Vec<TechId>> {
        cliques::maximal(plant, techs, most_others)
    }
}

/// When all machines of each technology can be set for it.
fn machines_ready(plant: &Plant, gaps: &IndexVec<MachineId, Gaps<'_>>) -> IndexVec<TechId, f64> {
    let mut ready = index_vec::index_vec![0.0_f64; plant.techs.len()];
    for (id, machine) in plant.machines.iter_enumerated() {
        let (calendar, available) = (&plant.rules.calendar[id], plant.rules.available[id]);
        for (&tech, &setup) in machine.techs.iter().zip(&gaps[id].at_first) {
            let can_be_set = setup == 0.0 || (setup.is_finite() && !calendar.never_works());
            ready[tech] = ready[tech].max(if can_be_set { calendar.finish(available, setup) } else { f64::INFINITY });
        }
    }
    ready
}

/// For each member of a clique, two times with `exits[a] + entries[b] <= gap(a, b)` for all a and b.
pub struct Charges {
    pub entries: Vec<f64>,
    pub exits: Vec<f64>,
}

impl Charges {
    /// As much as possible on the entries, and the rest on the exits.
    pub fn entries_first(gaps: &[Vec<f64>]) -> Self {
        let (entries, exits) = split(gaps.len(), |to, from| gaps[from][to]);
        Self { entries, exits }
    }

    pub fn total(&self, member: usize) -> f64 {
        self.entries[member] + self.exits[member]
    }
}

fn split(size: usize, gap: impl Fn(usize, usize) -> f64) -> (Vec<f64>, Vec<f64>) {
    let others = |own: usize| (0..size).filter(move |&other| other != own);
    let first: Vec<f64> = (0..size).map(|a| others(a).map(|b| gap(a, b)).reduce(f64::min).unwrap_or(0.0)).collect();
    let second = (0..size).map(|b| others(b).map(|a| gap(a, b) - first[a]).reduce(f64::min).unwrap_or(0.0)).collect();
    (first, second)
}
