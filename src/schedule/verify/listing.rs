//! The order in which a schedule lists its runs.

use std::cmp::Ordering;

use index_vec::{IndexVec, index_vec};

use crate::plant::{MachineId, OrderId, Plant};
use crate::schedule::Run;

/// A run is listed after its predecessors, even if it starts with one or, within the tolerance,
/// before it. Other ties go by technology, so that the order of a file's rows leaves no trace.
pub fn sorted(plant: &Plant, runs: Vec<Run>) -> Vec<Run> {
    /// Each settles one more step of a chain of `after` at one instant that is listed backwards.
    const MOST_PASSES: usize = 16;
    let mut latest_of: IndexVec<OrderId, Rank> = index_vec![Rank::FIRST; plant.orders.len()];
    let mut ranks = Vec::new();
    for _ in 0..MOST_PASSES {
        let before = std::mem::replace(&mut ranks, rank(plant, &runs, &mut latest_of));
        if before == ranks || plant.rules.after.iter().all(|after| after.orders.is_empty()) {
            break;
        }
    }
    let mut ranked: Vec<(Rank, Run)> = ranks.into_iter().zip(runs).collect();
    ranked.sort_by(|a, b| a.0.compare(&b.0).then(a.1.tech.cmp(&b.1.tech)));
    ranked.into_iter().map(|(_, run)| run).collect()
}

/// A run's place in the list: a time, and how many runs must come first at that time.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Rank(f64, usize);

impl Rank {
    const FIRST: Self = Self(f64::MIN, 0);

    fn compare(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0).then(self.1.cmp(&other.1))
    }

    fn max(self, other: Self) -> Self {
        std::cmp::max_by(self, other, Self::compare)
    }
}

fn rank(plant: &Plant, runs: &[Run], latest_of: &mut IndexVec<OrderId, Rank>) -> Vec<Rank> {
    let mut latest_on: IndexVec<MachineId, Rank> = index_vec![Rank::FIRST; plant.machines.len()];
    let rank_next = |run: &Run| {
        let machines = &plant.techs[run.tech].machines;
        let predecessors = plant.rules.after[run.order].orders.iter().map(|&order| latest_of[order]);
        let earlier = machines.iter().map(|&machine| latest_on[machine]).chain(predecessors);
        let rank = earlier.map(|Rank(time, tie)| Rank(time, tie + 1)).fold(Rank(run.start + 0.0, 0), Rank::max);
        machines.iter().for_each(|&machine| latest_on[machine] = rank);
        latest_of[run.order] = latest_of[run.order].max(rank);
        rank
    };
    runs.iter().map(rank_next).collect()
}
