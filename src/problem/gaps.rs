//! The least setup time between two runs on a machine, whatever runs between them.

use index_vec::IndexVec;

use super::triangle::{Triangle, least_but};
use crate::limit::Limit;
use crate::plant::{Machine, MachineId, Plant, close_under_shortest_paths};

/// For all machines together. Shortest paths take the cube of a machine's size.
const MOST_PATH_STEPS: usize = 40_000_000;

/// One machine's gaps, by slots. Each is infinite where `forbidden` leaves no way.
pub struct Gaps<'a> {
    machine: &'a Machine,
    between: Between,
    /// From the initial state.
    pub at_first: Vec<f64>,
    /// The cheapest setup into each technology from another.
    pub entries: Vec<f64>,
    exits: Vec<f64>,
}

enum Between {
    Direct,
    ShortestPaths(Vec<Vec<f64>>),
    /// Any detour leaves one technology and enters the other.
    TwoLegs,
}

pub fn of_machines<'a>(
    plant: &'a Plant,
    triangles: &IndexVec<MachineId, Triangle>,
    limit: Limit<'_>,
) -> IndexVec<MachineId, Gaps<'a>> {
    let mut steps_left = MOST_PATH_STEPS;
    let gaps = |(id, machine): (MachineId, &'a Machine)| {
        let size = machine.techs.len();
        let initial = machine.state_slot(plant.rules.initial[id]);
        if !machine.has_matrix() && limit.is_reached() {
            // Working out all its setups takes time, and no gap is below 0.
            let zeros = vec![0.0; size];
            return Gaps {
                machine,
                between: Between::TwoLegs,
                at_first: zeros.clone(),
                entries: zeros.clone(),
                exits: zeros,
            };
        } else if triangles[id] == Triangle::Holds {
            return Gaps::new(machine, Between::Direct, machine.times_from(initial).to_vec());
        }
        // What is not ordered never runs, not even as a pass-through.
        let (vias, unordered): (Vec<usize>, Vec<usize>) =
            (0..size).partition(|&slot| !plant.product_of(machine.techs[slot]).orders.is_empty());
        let mut between = Between::TwoLegs;
        if size.pow(3) <= steps_left && !limit.is_reached() {
            steps_left -= size.pow(3);
            let mut times: Vec<Vec<f64>> = (0..size).map(|slot| machine.times_from(slot).to_vec()).collect();
            times.iter_mut().for_each(|row| unordered.iter().for_each(|&slot| row[slot] = f64::INFINITY));
            close_under_shortest_paths(&mut times);
            between = Between::ShortestPaths(times);
        }
        Gaps::new(machine, between, shortest_paths_from(machine, initial, vias))
    };
    plant.machines.iter_enumerated().map(gaps).collect()
}

impl<'a> Gaps<'a> {
    fn new(machine: &'a Machine, between: Between, at_first: Vec<f64>) -> Self {
        let mut entries = vec![f64::INFINITY; machine.techs.len()];
        let mut exits = entries.clone();
        for from in machine.representatives() {
            let (own, times) = (entries[from], machine.times_from(from));
            lower_to(&mut entries, 0.0, &times);
            entries[from] = own;
            if matches!(between, Between::TwoLegs) {
                exits[from] = least_but(&times, from);
            }
        }
        let exits = machine.kinds().iter().map(|&kind| exits[kind]).collect();
        Self { machine, between, at_first, entries, exits }
    }

    pub fn between(&self, from: usize, to: usize) -> f64 {
        match &self.between {
            Between::Direct => self.machine.setup(from, to),
            Between::ShortestPaths(times) => times[from][to],
            Between::TwoLegs => self.machine.setup(from, to).min(self.exits[from] + self.entries[to]),
        }
    }
}

/// Lowers each of `times` to `first_leg` plus its second leg.
pub fn lower_to(times: &mut [f64], first_leg: f64, second_legs: &[f64]) {
    for (time, second_leg) in times.iter_mut().zip(second_legs) {
        let detour = first_leg + second_leg;
        *time = if detour < *time { detour } else { *time };
    }
}

/// Dijkstra's algorithm, by way of the `open` slots.
fn shortest_paths_from(machine: &Machine, state: usize, mut open: Vec<usize>) -> Vec<f64> {
    let mut times = machine.times_from(state).to_vec();
    if times.iter().all(|&time| time == 0.0) {
        return times;
    }
    // A second slot of a kind leads nowhere that the first does not.
    let mut is_met = vec![false; machine.techs.len()];
    open.retain(|&slot| slot != state && !std::mem::replace(&mut is_met[machine.kinds()[slot]], true));
    while let Some(nearest) = (0..open.len()).min_by(|&a, &b| times[open[a]].total_cmp(&times[open[b]])) {
        let via = open.swap_remove(nearest);
        let first_leg = times[via];
        lower_to(&mut times, first_leg, &machine.times_from(via));
    }
    times
}
