//! Which technologies cannot run at once, and how far apart they must stay.

use std::collections::HashSet;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use crate::plant::{Plant, TechId};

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

    /// The technologies that conflict with `tech`, in order.
    pub fn rivals(&self, tech: TechId) -> impl Iterator<Item = TechId> {
        self.gaps[tech].iter().map(|&(rival, _)| rival)
    }

    /// The least time from a run of `from` to any later run of `to`, whatever lies between.
    /// Infinite if there can be no such later run; zero if the two do not conflict.
    pub fn gap(&self, from: TechId, to: TechId) -> f64 {
        let gaps = &self.gaps[from];
        gaps.binary_search_by_key(&to, |&(other, _)| other).map_or(0.0, |position| gaps[position].1)
    }

    /// The gaps by positions in `clique`, row = from, none above `cap`.
    pub fn gaps_within(&self, clique: &[TechId], cap: f64) -> Vec<Vec<f64>> {
        let row = |&from: &TechId| {
            // Both lists are in order, so one pass finds all.
            let mut gaps = self.gaps[from].iter();
            let mut gap_to = |to: TechId| gaps.find(|&&(rival, _)| rival == to).map_or(0.0, |&(_, gap)| gap.min(cap));
            clique.iter().map(|&to| if to == from { 0.0 } else { gap_to(to) }).collect()
        };
        clique.iter().map(row).collect()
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

/// For each member of a clique, two times with `exits[a] + entries[b] <= gap(a, b)` for all a and b.
pub struct Charges {
    pub entries: Vec<f64>,
    pub exits: Vec<f64>,
}

impl Charges {
    pub fn none(size: usize) -> Self {
        Self { entries: vec![0.0; size], exits: vec![0.0; size] }
    }

    /// As much as possible on the entries, and the rest on the exits.
    pub fn entries_first(gaps: &[Vec<f64>]) -> Self {
        let (entries, exits) = split(gaps.len(), |to, from| gaps[from][to]);
        Self { entries, exits }
    }

    pub fn exits_first(gaps: &[Vec<f64>]) -> Self {
        let (exits, entries) = split(gaps.len(), |from, to| gaps[from][to]);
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
