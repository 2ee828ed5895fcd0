//! A machine and its setup times.

use super::{Name, TechId};

/// What it takes for one technology to follow another directly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Changeover {
    Takes(f64),
    Forbidden,
}

impl Changeover {
    /// Infinite if forbidden.
    pub fn time(self) -> f64 {
        match self {
            Self::Takes(time) => time,
            Self::Forbidden => f64::INFINITY,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Machine {
    pub name: Name,
    /// The technologies that use the machine, in order. A position here is a *slot*.
    pub techs: Vec<TechId>,
    /// By slots, row = from, and a last row from `clean`. Infinite where forbidden, zero on the diagonal.
    times: Vec<f64>,
}

impl Machine {
    pub fn new(name: Name, techs: Vec<TechId>) -> Self {
        Self { name, times: vec![0.0; (techs.len() + 1) * techs.len()], techs }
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
        self.times[from * self.techs.len() + to]
    }

    /// The setup times from the technology in `slot`, or from the clean slot, by slot.
    #[inline]
    pub fn times_from(&self, slot: usize) -> &[f64] {
        &self.times[slot * self.techs.len()..][..self.techs.len()]
    }

    /// Sets a pair of slots, and says whether it did: a technology follows itself at no cost.
    pub fn set(&mut self, from: usize, to: usize, changeover: Changeover) -> bool {
        if from != to {
            self.times[from * self.techs.len() + to] = changeover.time();
        }
        from != to
    }

    /// Both technologies must use this machine.
    pub fn changeover(&self, from: TechId, to: TechId) -> Changeover {
        self.changeover_from(Some(from), to)
    }

    /// `None` is `clean`.
    pub fn changeover_from(&self, state: Option<TechId>, to: TechId) -> Changeover {
        match self.setup(self.state_slot(state), self.state_slot(Some(to))) {
            f64::INFINITY => Changeover::Forbidden,
            time => Changeover::Takes(time),
        }
    }

    pub fn longest_setup(&self) -> f64 {
        self.times.iter().copied().filter(|time| time.is_finite()).fold(0.0, f64::max)
    }

    pub fn charges_from_clean(&self) -> bool {
        self.times_from(self.clean_slot()).iter().any(|&time| time > 0.0)
    }

    pub fn forbids_any(&self) -> bool {
        self.times.contains(&f64::INFINITY)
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
