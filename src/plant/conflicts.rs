//! Which technologies cannot run at once, and how far apart they must stay.

use std::collections::HashSet;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::{Plant, TechId};

/// Two technologies conflict if they share a machine.
pub struct Conflicts {
    /// Each technology's conflicts in order, with the least gap from it to each.
    gaps: IndexVec<TechId, Vec<(TechId, f64)>>,
    neighbours: IndexVec<TechId, FixedBitSet>,
    /// No run of a technology starts earlier. Infinite if it can never run.
    pub earliest_start: IndexVec<TechId, f64>,
}

impl Conflicts {
    pub fn new(plant: &Plant) -> Self {
        let count = plant.techs.len();
        let least: IndexVec<_, _> = plant.machines.iter().map(|machine| machine.least_gaps()).collect();
        let mut conflicts =
            Self { gaps: IndexVec::new(), neighbours: IndexVec::new(), earliest_start: IndexVec::new() };
        let mut longest = vec![0.0_f64; count];
        for (tech, technology) in plant.techs.iter_enumerated() {
            let mut neighbours = FixedBitSet::with_capacity(count);
            let mut earliest = plant.window(tech).release;
            for &id in &technology.machines {
                let machine = &plant.machines[id];
                let slot = machine.slot(tech).expect("a machine lists its technologies");
                let least: &Vec<Vec<f64>> = &least[id];
                for (other, &gap) in machine.techs.iter().zip(&least[slot]) {
                    let is_known = neighbours.put(other.index());
                    longest[other.index()] = if is_known { longest[other.index()].max(gap) } else { gap };
                }
                let initial = plant.rules.initial[id].and_then(|initial| machine.slot(initial));
                earliest = earliest.max(plant.rules.available[id] + initial.map_or(0.0, |from| least[from][slot]));
            }
            neighbours.remove(tech.index());
            conflicts.gaps.push(neighbours.ones().map(|other| (TechId::new(other), longest[other])).collect());
            conflicts.neighbours.push(neighbours);
            conflicts.earliest_start.push(earliest);
        }
        conflicts
    }

    pub fn conflict(&self, a: TechId, b: TechId) -> bool {
        self.neighbours[a].contains(b.index())
    }

    /// The least time from a run of `from` to any later run of `to`, whatever lies between.
    /// Infinite if there can be no such later run; zero if the two do not conflict.
    pub fn gap(&self, from: TechId, to: TechId) -> f64 {
        let gaps = &self.gaps[from];
        gaps.binary_search_by_key(&to, |&(other, _)| other).map_or(0.0, |position| gaps[position].1)
    }

    /// Maximal cliques of `techs`, each in order: one that covers each machine, grown in the order
    /// of `techs`, and then all others if there are no more than `most_others`.
    pub fn cliques(&self, plant: &Plant, techs: &[TechId], most_others: usize) -> Vec<Vec<TechId>> {
        let mut members = FixedBitSet::with_capacity(self.neighbours.len());
        members.extend(techs.iter().map(|tech| tech.index()));
        let mut cliques = Vec::new();
        for machine in &plant.machines {
            let mut clique: Vec<TechId> =
                machine.techs.iter().copied().filter(|tech| members.contains(tech.index())).collect();
            if clique.is_empty() {
                continue;
            }
            let mut open = members.clone();
            clique.iter().for_each(|&tech| open.intersect_with(&self.neighbours[tech]));
            for &tech in techs {
                if open.contains(tech.index()) {
                    clique.push(tech);
                    open.intersect_with(&self.neighbours[tech]);
                }
            }
            cliques.push(clique);
        }
        let mut search =
            CliqueSearch { conflicts: self, found: Vec::new(), most: most_others, steps_left: 40 * most_others };
        let nothing = FixedBitSet::with_capacity(members.len());
        if search.extend(&mut Vec::new(), members, nothing).is_some() {
            cliques.extend(search.found);
        }
        cliques.iter_mut().for_each(|clique| clique.sort());
        let mut seen = HashSet::new();
        cliques.retain(|clique| !clique.is_empty() && seen.insert(clique.clone()));
        cliques
    }
}

/// Bron and Kerbosch's algorithm with a pivot.
struct CliqueSearch<'a> {
    conflicts: &'a Conflicts,
    found: Vec<Vec<TechId>>,
    most: usize,
    steps_left: usize,
}

impl CliqueSearch<'_> {
    /// `None` when a limit is passed.
    fn extend(&mut self, clique: &mut Vec<TechId>, mut open: FixedBitSet, mut closed: FixedBitSet) -> Option<()> {
        /// Bounds the recursion.
        const LARGEST_CLIQUE: usize = 200;
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| clique.len() <= LARGEST_CLIQUE)?;
        let neighbours = &self.conflicts.neighbours;
        let Some(pivot) = open.union(&closed).max_by_key(|&tech| neighbours[tech].intersection_count(&open)) else {
            self.found.push(clique.clone());
            return (self.found.len() <= self.most).then_some(());
        };
        for tech in open.difference(&neighbours[pivot]).collect::<Vec<_>>() {
            clique.push(TechId::new(tech));
            self.extend(clique, &open & &neighbours[tech], &closed & &neighbours[tech])?;
            clique.pop();
            open.remove(tech);
            closed.insert(tech);
        }
        Some(())
    }
}
