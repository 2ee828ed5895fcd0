//! A machine and its setup times.

use std::sync::OnceLock;

use super::{Name, Plant, TechId};
use crate::wording::distinct_numbers;

/// In floating point, 0.42 + 1.15 < 1.57.
const TRIANGLE_TOLERANCE: f64 = 1e-9;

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
    shortcut: OnceLock<Option<Shortcut>>,
}

/// Changing over by way of `via` is quicker than changing directly.
#[derive(Debug, Clone, Copy)]
pub struct Shortcut {
    /// `None` is `clean`.
    from: Option<TechId>,
    via: TechId,
    to: TechId,
}

impl Machine {
    pub fn new(name: Name, techs: Vec<TechId>) -> Self {
        Self { name, times: vec![0.0; (techs.len() + 1) * techs.len()], techs, shortcut: OnceLock::new() }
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

    /// The setup times from the technology in `slot`, or from the clean slot, by slot.
    pub fn times_from(&self, slot: usize) -> &[f64] {
        &self.times[slot * self.techs.len()..][..self.techs.len()]
    }

    /// Sets a pair of slots, and says whether it did: a technology follows itself at no cost.
    pub fn set(&mut self, from: usize, to: usize, changeover: Changeover) -> bool {
        if from != to {
            self.times[from * self.techs.len() + to] = changeover.time();
            self.shortcut.take();
        }
        from != to
    }

    /// Both technologies must use this machine.
    pub fn changeover(&self, from: TechId, to: TechId) -> Changeover {
        self.changeover_from(Some(from), to)
    }

    /// `None` is `clean`.
    pub fn changeover_from(&self, state: Option<TechId>, to: TechId) -> Changeover {
        match self.times_from(self.state_slot(state))[self.state_slot(Some(to))] {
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

    /// `None` where the triangle inequality holds.
    pub fn shortcut(&self) -> Option<Shortcut> {
        *self.shortcut.get_or_init(|| self.find_shortcut())
    }

    fn find_shortcut(&self) -> Option<Shortcut> {
        let slots = 0..self.techs.len();
        let cheapest_exit: Vec<f64> = slots.clone().map(|slot| self.cheapest_exit(slot)).collect();
        for from in 0..=self.clean_slot() {
            let direct = self.times_from(from);
            let dearest = direct.iter().copied().fold(0.0, f64::max);
            for via in slots.clone().filter(|&via| via != from && direct[via] + cheapest_exit[via] < dearest) {
                let is_quicker = |(onward, direct_time): (&f64, &f64)| {
                    direct[via] + onward < direct_time * (1.0 - TRIANGLE_TOLERANCE)
                };
                let pairs = || self.times_from(via).iter().zip(direct);
                // A fold has no early exit, so it is vectorised.
                if pairs().fold(false, |found, pair| found | is_quicker(pair)) {
                    let to = pairs().position(is_quicker)?;
                    return Some(Shortcut {
                        from: self.techs.get(from).copied(),
                        via: self.techs[via],
                        to: self.techs[to],
                    });
                }
            }
        }
        None
    }

    fn cheapest_exit(&self, slot: usize) -> f64 {
        let others = self.times_from(slot).iter().enumerate().filter(|&(to, _)| to != slot);
        others.map(|(_, &time)| time).fold(f64::INFINITY, f64::min)
    }

    /// By slots, a lower bound on the setup time from a technology or `clean` to a later one, whatever runs between.
    pub fn least_gaps(&self) -> Vec<Vec<f64>> {
        /// Shortest paths take the cube of the size.
        const MOST_FOR_SHORTEST_PATHS: usize = 1000;
        let size = self.techs.len();
        let mut gaps: Vec<Vec<f64>> = (0..=size).map(|slot| self.times_from(slot).to_vec()).collect();
        if self.shortcut().is_none() {
            return gaps;
        }
        if size > MOST_FOR_SHORTEST_PATHS {
            for (slot, row) in gaps.iter_mut().enumerate() {
                row.fill(self.cheapest_exit(slot));
                row.get_mut(slot).into_iter().for_each(|own| *own = 0.0);
            }
            return gaps;
        }
        close_under_shortest_paths(&mut gaps);
        gaps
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

impl Shortcut {
    pub fn describe(self, plant: &Plant, machine: &Machine) -> String {
        let [via, to] = [self.via, self.to].map(|tech| &plant.techs[tech].name);
        let from = self.from.map_or("clean".into(), |tech| plant.techs[tech].name.to_string());
        let detour = machine.changeover_from(self.from, self.via).time() + machine.changeover(self.via, self.to).time();
        let direct = machine.changeover_from(self.from, self.to);
        let (direct_time, detour_time) = distinct_numbers(direct.time(), detour);
        let direct = match direct {
            Changeover::Takes(_) => format!("takes {direct_time}"),
            Changeover::Forbidden => "is forbidden".into(),
        };
        format!("on {}, {from} -> {to} {direct}, but {from} -> {via} -> {to} takes {detour_time}", machine.name)
    }
}
