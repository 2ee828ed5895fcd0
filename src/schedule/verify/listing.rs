//! The order in which a schedule lists its runs.

use std::cmp::Ordering;

use index_vec::{IndexVec, index_vec};

use super::links::{awaited, predecessors};
use crate::plant::{MachineId, OperationId, Plant};
use crate::schedule::Run;

/// A run is listed after its predecessors, even if it starts with one or, within the tolerance,
/// before it. Other ties go by technology, so that the order of a file's rows leaves no trace.
///
/// Each machine keeps the order given. The error is a sentence on a run that this puts before a predecessor.
pub fn sorted(plant: &Plant, runs: &[Run]) -> Result<Vec<Run>, String> {
    let mut latest_on: IndexVec<MachineId, Rank> = index_vec![Rank::FIRST; plant.machines.len()];
    let mut latest_of: IndexVec<OperationId, Rank> = index_vec![Rank::FIRST; plant.operations().count()];
    let rank_next = |run: Run| {
        let machines = &plant.techs[run.tech].machines;
        let predecessors = awaited(plant, &run).map(|earlier| latest_of[earlier]);
        let earlier = machines.iter().map(|&machine| latest_on[machine]).chain(predecessors);
        let rank = earlier.map(|Rank(time, tie)| Rank(time, tie + 1)).fold(Rank(run.start + 0.0, 0), Rank::max);
        machines.iter().for_each(|&machine| latest_on[machine] = rank);
        let own = &mut latest_of[plant.operation_of(run.order, run.tech)];
        *own = own.max(rank);
        (rank, run)
    };
    let mut ranked: Vec<(Rank, Run)> = predecessors_first(plant, runs)?.into_iter().map(rank_next).collect();
    ranked.sort_by(|a, b| a.0.compare(&b.0).then(a.1.tech.cmp(&b.1.tech)));
    Ok(ranked.into_iter().map(|(_, run)| run).collect())
}

/// A topological order of the machines' sequences and `after` together.
pub fn predecessors_first(plant: &Plant, runs: &[Run]) -> Result<Vec<Run>, String> {
    let mut unlisted: IndexVec<OperationId, usize> = index_vec![0; plant.operations().count()];
    runs.iter().for_each(|run| unlisted[plant.operation_of(run.order, run.tech)] += 1);
    let (mut listed, mut waiting) = (Vec::with_capacity(runs.len()), runs.to_vec());
    while let Some(&first) = waiting.first() {
        let mut is_held: IndexVec<MachineId, bool> = index_vec![false; plant.machines.len()];
        let count = waiting.len();
        waiting.retain(|run| {
            let machines = &plant.techs[run.tech].machines;
            let waits = machines.iter().any(|&machine| is_held[machine])
                || awaited(plant, run).any(|earlier| unlisted[earlier] > 0);
            if waits {
                machines.iter().for_each(|&machine| is_held[machine] = true);
            } else {
                unlisted[plant.operation_of(run.order, run.tech)] -= 1;
                listed.push(*run);
            }
            waits
        });
        let step = plant.techs[first.tech].step;
        let awaited =
            predecessors(plant, first.order, step).find(|&(order, step)| unlisted[plant.operation_at(order, step)] > 0);
        if let Some((order, earlier_step)) = awaited.filter(|_| waiting.len() == count) {
            let (later, earlier) = (plant.operation_name(first.order, step), plant.operation_name(order, earlier_step));
            return Err(format!(
                "{later} comes after {earlier}, so the machines must take {earlier} first, even at the same instant"
            ));
        }
    }
    Ok(listed)
}

/// A run's place in the list: a time, and how many runs must come first at that time.
#[derive(Debug, Clone, Copy)]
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
