//! A machine and its setup times.

use std::borrow::Cow;

use super::setups::{Block, Setups};
use super::{Changeover, Name, TechId};

#[derive(Debug, Clone)]
pub struct Machine {
    pub name: Name,
    /// The technologies that use the machine, in order. A position here is a *slot*.
    pub techs: Vec<TechId>,
    pub(super) setups: Setups,
    /// All rows of `setups`, for speed. Empty where that would be large.
    matrix: Vec<f64>,
    kinds: Vec<usize>,
    longest_setup: f64,
    forbids_any: bool,
}

impl Machine {
    pub fn new(name: Name, techs: Vec<TechId>) -> Self {
        let setups = Setups::new(techs.len());
        Self { name, techs, setups, matrix: Vec::new(), kinds: Vec::new(), longest_setup: 0.0, forbids_any: false }
    }

    /// Once all setups are given.
    pub(super) fn finish(&mut self, with_matrix: bool) {
        (self.longest_setup, self.forbids_any) = (self.setups.longest(), self.setups.forbids_any());
        self.kinds = self.setups.kinds();
        if with_matrix {
            self.matrix.reserve_exact((self.techs.len() + 1) * self.techs.len());
            (0..=self.clean_slot()).for_each(|from| self.matrix.extend(self.setups.row(from)));
        }
    }

    pub fn slot(&self, tech: TechId) -> Option<usize> {
        self.techs.binary_search(&tech).ok()
    }

    /// The row of the setups from `clean`, which comes after the technologies' slots.
    pub fn clean_slot(&self) -> usize {
        self.techs.len()
    }

    /// The row of setups of a machine that is set for `state`. `None` is `clean`.
    pub fn state_slot(&self, state: Option<TechId>) -> usize {
        state.map_or(self.clean_slot(), |tech| self.slot(tech).expect("a machine is set for one of its technologies"))
    }

    /// By slots. Infinite where forbidden.
    #[inline]
    pub fn setup(&self, from: usize, to: usize) -> f64 {
        self.matrix.get(from * self.techs.len() + to).copied().unwrap_or_else(|| self.setup_by_class(from, to))
    }

    #[cold]
    fn setup_by_class(&self, from: usize, to: usize) -> f64 {
        self.setups.time(from, to)
    }

    /// The setup times from the technology in `slot`, or from the clean slot, by slot. A large machine works them out.
    #[inline]
    pub fn times_from(&self, slot: usize) -> Cow<'_, [f64]> {
        let row = self.matrix.get(slot * self.techs.len()..(slot + 1) * self.techs.len());
        row.map_or_else(|| self.setups.row(slot).into(), Cow::from)
    }

    /// What is given for a pair of slots, leaving attributes aside.
    pub fn ordinary(&self, from: usize, to: usize) -> Option<Changeover> {
        self.setups.ordinary.get(from, to).map(Changeover::of_time)
    }

    pub fn has_ordinary(&self) -> bool {
        self.setups.ordinary.times().next().is_some()
    }

    /// The ordinary setups, in blocks that share no pair.
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.setups.ordinary.blocks()
    }

    /// The attributes that its setups go by.
    pub fn ruling_attributes(&self) -> impl Iterator<Item = &Name> {
        self.setups.by_attribute.iter().map(|times| &times.attribute)
    }

    /// For each slot, the first that no statement tells apart from it.
    pub fn kinds(&self) -> &[usize] {
        &self.kinds
    }

    /// The first two slots of each kind. They stand for all in any pair or triple.
    pub fn representatives(&self) -> Vec<usize> {
        let mut counts = vec![0; self.techs.len()];
        let is_needed = |&slot: &usize| {
            counts[self.kinds[slot]] += 1;
            counts[self.kinds[slot]] <= 2
        };
        (0..self.techs.len()).filter(is_needed).collect()
    }

    /// Otherwise a row takes some time to work out.
    pub fn has_matrix(&self) -> bool {
        !self.matrix.is_empty()
    }

    /// Whether a changeover takes the sum of its ordinary setup and its attributes' times, not the longest.
    pub fn adds(&self) -> bool {
        self.setups.adds
    }

    /// Both technologies must use this machine.
    pub fn changeover(&self, from: TechId, to: TechId) -> Changeover {
        self.changeover_from(Some(from), to)
    }

    /// `None` is `clean`.
    pub fn changeover_from(&self, state: Option<TechId>, to: TechId) -> Changeover {
        Changeover::of_time(self.setup(self.state_slot(state), self.state_slot(Some(to))))
    }

    /// No changeover that is allowed takes longer.
    pub fn longest_setup(&self) -> f64 {
        self.longest_setup
    }

    pub fn charges_from_clean(&self) -> bool {
        self.times_from(self.clean_slot()).iter().any(|&time| time > 0.0)
    }

    pub fn forbids_any(&self) -> bool {
        self.forbids_any
    }
}

/// Floyd and Warshall's algorithm.
pub fn close_under_shortest_paths(times: &mut [Vec<f64>]) {
    for via in 0..times.first().map_or(0, Vec::len) {
        let onward = times[via].clone();
        for row in times.iter_mut() {
            let first_leg = row[via];
            for (time, second_leg) in row.iter_mut().zip(&onward) {
                let detour = first_leg + second_leg;
                *time = if detour < *time { detour } else { *time };
            }
        }
    }
}
