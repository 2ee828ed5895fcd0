//! A sequence of sets in which no mode is interrupted too often.

use crate::exact::set::Set;
use crate::random::Random;

const MOST_WORK: u64 = 1_000_000;

/// Moves and reverses stretches of sets at random, and keeps each change that adds no run above `most_runs`.
pub fn with_few_runs(mut sets: Vec<(Set, f64)>, most_runs: usize, work: &mut u64) -> Vec<(Set, f64)> {
    let random = &mut Random::new(0);
    let mut least = excess_runs(&sets, most_runs);
    let step_work = 1 + sets.len() as u64;
    for _ in 0..(50 * step_work.pow(2)).min(MOST_WORK / step_work) {
        if least == 0 {
            break;
        }
        *work += step_work;
        let ends = [random.below(sets.len()), random.below(sets.len())];
        let mut changed = sets.clone();
        let stretch = &mut changed[ends[0].min(ends[1])..=ends[0].max(ends[1])];
        match random.below(2) {
            0 => stretch.reverse(),
            _ => stretch.rotate_left(random.below(stretch.len())),
        }
        let excess = excess_runs(&changed, most_runs);
        if excess <= least {
            (sets, least) = (changed, excess);
        }
    }
    sets
}

fn excess_runs(sets: &[(Set, f64)], most_runs: usize) -> usize {
    let (mut runs, mut running) = ([0; Set::CAPACITY], Set::EMPTY);
    let mut excess = 0;
    for &(set, _) in sets {
        for mode in (set - running).iter() {
            runs[mode] += 1;
            excess += usize::from(runs[mode] > most_runs);
        }
        running = set;
    }
    excess
}
