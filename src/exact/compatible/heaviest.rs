//! Heavy sets of modes that can run together, by branch and bound.

use crate::exact::graph::ModeGraph;
use crate::exact::set::Set;

/// Of one search.
const MOST_WORK: u64 = 500_000;
/// After so much, a set that is heavy enough will do.
const ENOUGH_WORK: u64 = 2_000;

pub struct Pricing {
    /// One that is heavier than was asked.
    pub set: Option<Set>,
    /// No set is heavier.
    pub ceiling: f64,
}

/// Modes are numbered by falling weight.
struct SetSearch {
    weights: Vec<f64>,
    rivals: Vec<Set>,
    best: Option<Set>,
    to_beat: f64,
    /// The most that the parts which were not searched could weigh.
    unsearched: f64,
    work: u64,
}

pub fn heavier_than(graph: &ModeGraph<'_>, weights: &[f64], to_beat: f64, work: &mut u64) -> Pricing {
    let mut modes: Vec<usize> = (0..weights.len()).filter(|&mode| weights[mode] > 0.0).collect();
    modes.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let all = Set::below(modes.len());
    let mut search = SetSearch {
        weights: modes.iter().map(|&mode| weights[mode]).collect(),
        rivals: modes.iter().map(|&mode| all.filter(|other| graph.modes[mode].rivals.contains(modes[other]))).collect(),
        best: None,
        to_beat,
        unsearched: 0.0,
        work: 0,
    };
    search.extend(Set::EMPTY, 0.0, all);
    *work += search.work + (modes.len().pow(2) / 16) as u64;
    let set = search.best.map(|best| best.iter().map(|index| modes[index]).collect());
    Pricing { set, ceiling: search.to_beat.max(search.unsearched) }
}

impl SetSearch {
    fn extend(&mut self, set: Set, weight: f64, mut open: Set) {
        if open.is_empty() && weight > self.to_beat {
            (self.best, self.to_beat) = (Some(set), weight);
        }
        while let Some(heaviest) = open.first() {
            self.work += 1 + open.len() as u64 / 4;
            let most = weight + self.most_of(open);
            if most <= self.to_beat {
                return;
            }
            if self.work > if self.best.is_some() { ENOUGH_WORK } else { MOST_WORK } {
                self.unsearched = self.unsearched.max(most);
                return;
            }
            open = open.without(heaviest);
            self.extend(set.with(heaviest), weight + self.weights[heaviest], open - self.rivals[heaviest]);
        }
    }

    /// A set has at most one mode of each clique.
    fn most_of(&self, mut open: Set) -> f64 {
        let mut most = 0.0;
        while let Some(heaviest) = open.first() {
            most += self.weights[heaviest];
            let mut joinable = open;
            while let Some(member) = joinable.first() {
                (open, joinable) = (open.without(member), joinable & self.rivals[member]);
            }
        }
        most
    }
}
