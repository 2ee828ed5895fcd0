//! Cliques: sets of technologies of which no two can run at once.

use std::collections::HashSet;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::Problem;
use crate::plant::TechId;

/// The graph takes the square of this in bits. Beyond it, the machines are the only cliques.
const MOST_TECHS: usize = 4_000;
/// Looks at 64 technologies in the search for all maximal cliques.
const MOST_SEARCH_WORK: usize = 4_000_000;

/// Each technology's rivals.
pub struct ConflictGraph(IndexVec<TechId, FixedBitSet>);

impl ConflictGraph {
    /// `None` where it is too large, or has no cliques but the machines.
    pub fn new(problem: &Problem<'_>) -> Option<Self> {
        let count = problem.techs.len();
        if count > MOST_TECHS || problem.techs.iter().all(|tech| tech.machines.len() == 1) {
            return None;
        }
        let mut rivals = index_vec::index_vec![FixedBitSet::with_capacity(count); count];
        for machine in &problem.machines {
            let users = set_of(&machine.techs, count);
            machine.techs.iter().for_each(|&tech| rivals[tech].union_with(&users));
        }
        rivals.iter_mut().enumerate().for_each(|(tech, rivals)| rivals.remove(tech));
        Some(Self(rivals))
    }

    pub fn are_rivals(&self, a: TechId, b: TechId) -> bool {
        self.0[a].contains(b.index())
    }

    /// Adds to `clique` each of `candidates` that conflicts with all so far, and sorts it.
    pub fn grow(&self, clique: &mut Vec<TechId>, candidates: &[TechId]) {
        let mut open = set_of(candidates, self.0.len());
        clique.iter().for_each(|&tech| open.intersect_with(&self.0[tech]));
        for &tech in candidates {
            if open.contains(tech.index()) {
                clique.push(tech);
                open.intersect_with(&self.0[tech]);
            }
        }
        clique.sort();
    }
}

fn set_of(techs: &[TechId], count: usize) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(count);
    set.extend(techs.iter().map(|tech| tech.index()));
    set
}

/// Maximal cliques of `techs`, each in order: one that covers each machine, grown in the order
/// of `techs`, and then all others if there are no more than `most_others`.
pub fn maximal(problem: &Problem<'_>, techs: &[TechId], most_others: usize) -> Vec<Vec<TechId>> {
    let members = set_of(techs, problem.techs.len());
    let among_members =
        |techs: &[TechId]| techs.iter().copied().filter(|tech| members.contains(tech.index())).collect();
    let mut cliques: Vec<Vec<TechId>> = problem.machines.iter().map(|machine| among_members(&machine.techs)).collect();
    cliques.retain(|clique| !clique.is_empty());
    if let Some(graph) = ConflictGraph::new(problem) {
        cliques.iter_mut().for_each(|clique| graph.grow(clique, techs));
        let mut search = CliqueSearch { graph, found: Vec::new(), most: most_others, work_left: MOST_SEARCH_WORK };
        let nothing = FixedBitSet::with_capacity(members.len());
        if search.extend(&mut Vec::new(), members, nothing).is_some() {
            cliques.extend(search.found);
        }
    }
    cliques.iter_mut().for_each(|clique| clique.sort());
    let mut seen = HashSet::new();
    cliques.retain(|clique| !clique.is_empty() && seen.insert(clique.clone()));
    cliques
}

/// Bron and Kerbosch's algorithm with a pivot.
struct CliqueSearch {
    graph: ConflictGraph,
    found: Vec<Vec<TechId>>,
    most: usize,
    work_left: usize,
}

impl CliqueSearch {
    /// `None` when a limit is passed.
    fn extend(&mut self, clique: &mut Vec<TechId>, mut open: FixedBitSet, mut closed: FixedBitSet) -> Option<()> {
        /// Bounds the recursion.
        const LARGEST_CLIQUE: usize = 200;
        let work = (1 + open.union_count(&closed)) * open.len().div_ceil(64);
        self.work_left = self.work_left.checked_sub(work).filter(|_| clique.len() <= LARGEST_CLIQUE)?;
        let rivals = &self.graph.0;
        let Some(pivot) = open.union(&closed).max_by_key(|&tech| rivals[tech].intersection_count(&open)) else {
            self.found.push(clique.clone());
            return (self.found.len() <= self.most).then_some(());
        };
        for tech in open.difference(&rivals[pivot]).collect::<Vec<_>>() {
            clique.push(TechId::new(tech));
            let rivals = &self.graph.0[tech];
            self.extend(clique, &open & rivals, &closed & rivals)?;
            clique.pop();
            open.remove(tech);
            closed.insert(tech);
        }
        Some(())
    }
}
