//! Finding the cliques that the relaxation's solution overloads.

use crate::plant::TechId;
use crate::problem::cliques::ConflictGraph;

/// Each seed costs a greedy pass and its swaps.
const MOST_SEEDS: usize = 24;
const STEPS_FOR_EACH_SEED: usize = 40;

/// Cliques of `used` technologies with much work, the heaviest first. `round` varies the seeds.
pub fn heavy(graph: &ConflictGraph, used: &[(TechId, f64)], round: usize) -> Vec<(f64, Vec<TechId>)> {
    let rivals: Vec<Vec<bool>> =
        used.iter().map(|&(a, _)| used.iter().map(|&(b, _)| graph.are_rivals(a, b)).collect()).collect();
    let works: Vec<f64> = used.iter().map(|&(_, work)| work).collect();
    let seeds = (0..used.len().min(MOST_SEEDS)).map(|index| (round * MOST_SEEDS + index) % used.len());
    let found = seeds.map(|seed| climb(&rivals, &works, seed));
    let mut cliques: Vec<(f64, Vec<TechId>)> =
        found.map(|(work, members)| (work, members.into_iter().map(|member| used[member].0).collect())).collect();
    cliques.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    cliques.dedup_by(|a, b| a.1 == b.1);
    cliques
}

/// A tabu search: adds the technology that gains most when those that it could run beside must leave.
fn climb(rivals: &[Vec<bool>], works: &[f64], seed: usize) -> (f64, Vec<usize>) {
    const TABU_STEPS: usize = 7;
    let count = works.len();
    let (mut gains, mut is_member, mut free_from) = (works.to_vec(), vec![false; count], vec![0; count]);
    let (mut work, mut best) = (0.0, (0.0, Vec::new()));
    let (mut next, mut steps_left) = (Some(seed), STEPS_FOR_EACH_SEED);
    for step in 0..count + STEPS_FOR_EACH_SEED {
        let Some(joining) = next.filter(|_| steps_left > 0) else { break };
        let leaving: Vec<usize> = (0..count).filter(|&other| is_member[other] && !rivals[joining][other]).collect();
        for (tech, change) in leaving.into_iter().map(|tech| (tech, -works[tech])).chain([(joining, works[joining])]) {
            (is_member[tech], free_from[tech]) = (tech == joining, step + TABU_STEPS);
            work += change;
            (0..count).filter(|&other| other != tech && !rivals[tech][other]).for_each(|other| gains[other] -= change);
        }
        if work > best.0 * (1.0 + 1e-9) {
            best = (work, (0..count).filter(|&tech| is_member[tech]).collect());
        } else {
            steps_left -= 1;
        }
        let open = (0..count).filter(|&tech| !is_member[tech] && free_from[tech] <= step);
        next = open.max_by(|&a, &b| gains[a].total_cmp(&gains[b]));
    }
    best
}
