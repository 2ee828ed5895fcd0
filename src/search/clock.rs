//! Timing plans, and finding where a run fits best.

use super::tables::{MachineState, Piece, Tables, TechTable, later};
use crate::plant::TechId;
use crate::random::Random;

const FIRST_LATENESS_WEIGHT: f64 = 20.0;
const MOST_LATENESS_WEIGHT: f64 = 1e7;
/// Lateness below this share of the makespan is rounding.
const ROUNDING: f64 = 1e-10;

#[derive(Debug, Clone, Copy)]
pub struct Score {
    pub makespan: f64,
    /// Whether it meets every deadline and has no forbidden changeover.
    pub is_valid: bool,
    /// What is minimised: the makespan, and a penalty for missed deadlines.
    pub penalised: f64,
    /// The mean of the times at which the machines finish.
    pub mean_finish: f64,
}

impl Score {
    pub fn beats(self, other: Self) -> bool {
        if self.is_valid == other.is_valid { self.penalised < other.penalised } else { self.is_valid }
    }

    /// Most changes leave the makespan as it is, and the other machines tell those apart.
    pub fn guide(self) -> f64 {
        self.penalised + 0.3 * self.mean_finish
    }
}

/// A place in a plan.
#[derive(Debug, Clone, Copy)]
pub struct Opening {
    pub position: usize,
    /// The longest chain through a run of length zero there.
    pub chain: f64,
}

/// What a machine does next: the run's column of setups, and the longest chain from its start.
type Next = Option<(usize, f64)>;

pub struct Clock<'a> {
    pub tables: &'a Tables,
    /// Setups looked up so far: a measure of effort that is the same on every run.
    pub work: u64,
    /// The penalty for each unit of time by which a deadline is missed.
    lateness_weight: f64,
    states: Vec<MachineState>,
    next: Vec<Next>,
    tails: Vec<f64>,
}

impl<'a> Clock<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Self {
            tables,
            work: 0,
            lateness_weight: FIRST_LATENESS_WEIGHT,
            states: tables.at_first.clone(),
            next: vec![None; tables.at_first.len()],
            tails: Vec::new(),
        }
    }

    /// Missing a deadline by a little can save a lot, so no fixed penalty suits every plant.
    pub fn adapt_penalty(&mut self, was_enough: bool) {
        let factor = if was_enough { 0.5 } else { 4.0 };
        self.lateness_weight = (self.lateness_weight * factor).clamp(FIRST_LATENESS_WEIGHT, MOST_LATENESS_WEIGHT);
    }

    fn rewind(&mut self) {
        /// What a move costs besides its look-ups.
        const OVERHEAD: u64 = 10;
        self.states.copy_from_slice(&self.tables.at_first);
        self.work += OVERHEAD + self.states.len() as u64 / 4;
    }

    fn head(&self, tech: &TechTable) -> f64 {
        tech.seats.iter().fold(tech.release, |start, seat| {
            let state = self.states[seat.machine];
            later(start, state.free + self.tables.setups[state.row + seat.column])
        })
    }

    /// Returns when the piece ends.
    fn advance(&mut self, piece: Piece) -> f64 {
        let tech = &self.tables.techs[piece.tech];
        let end = self.head(tech) + self.tables.length(piece);
        tech.seats.iter().for_each(|seat| self.states[seat.machine] = MachineState { row: seat.row, free: end });
        self.work += 2 + tech.seats.len() as u64;
        end
    }

    /// The longest chain after a run of `tech`. A deadline counts as a chain that ends at `target`.
    fn tail(&self, tech: &TechTable, target: f64) -> f64 {
        tech.seats.iter().fold(later(target - tech.deadline, 0.0), |tail, seat| match self.next[seat.machine] {
            Some((column, chain)) => later(tail, self.tables.setups[seat.row + column] + chain),
            None => tail,
        })
    }

    /// Returns the longest chain from the piece's start.
    fn retreat(&mut self, piece: Piece, target: f64) -> f64 {
        let tech = &self.tables.techs[piece.tech];
        let chain = self.tables.length(piece) + self.tail(tech, target);
        tech.seats.iter().for_each(|seat| self.next[seat.machine] = Some((seat.column, chain)));
        self.work += 2 + tech.seats.len() as u64;
        chain
    }

    pub fn score(&mut self, plan: &[Piece]) -> Score {
        self.rewind();
        let (mut makespan, mut lateness) = (0.0, 0.0);
        for &piece in plan {
            let end = self.advance(piece);
            makespan = later(makespan, end);
            lateness += later(end - self.tables.techs[piece.tech].deadline, 0.0);
        }
        let finishes = self.states.iter().zip(&self.tables.at_first).map(|(state, first)| state.free - first.free);
        Score {
            makespan,
            is_valid: lateness <= ROUNDING * makespan && makespan < self.tables.forbidden,
            penalised: makespan + self.lateness_weight * lateness,
            mean_finish: finishes.sum::<f64>() / self.states.len().max(1) as f64,
        }
    }

    /// The longest chain through the piece at `position`.
    pub fn chain_through(&mut self, plan: &[Piece], position: usize, target: f64) -> f64 {
        self.rewind();
        self.next.fill(None);
        plan[..position].iter().for_each(|&piece| _ = self.advance(piece));
        let from_start = plan[position..].iter().rev().fold(0.0, |_, &piece| self.retreat(piece, target));
        self.head(&self.tables.techs[plan[position].tech]) + from_start
    }

    /// The place for a run of `tech` with the shortest chain, each chain blurred by up to `noise`.
    pub fn best_opening(
        &mut self,
        plan: &[Piece],
        tech: TechId,
        target: f64,
        noise: f64,
        random: &mut Random,
    ) -> Opening {
        let tech = &self.tables.techs[tech];
        self.rewind();
        self.next.fill(None);
        self.tails.clear();
        self.tails.push(self.tail(tech, target));
        for &piece in plan.iter().rev() {
            self.retreat(piece, target);
            self.tails.push(self.tail(tech, target));
        }
        self.work += 2 * (plan.len() * (1 + tech.seats.len())) as u64;
        let mut best = (f64::INFINITY, Opening { position: plan.len(), chain: f64::INFINITY });
        for position in 0..=plan.len() {
            let chain = self.head(tech) + self.tails[plan.len() - position];
            if chain < best.0 {
                let blurred = chain + noise * random.unit();
                if blurred < best.0 {
                    best = (blurred, Opening { position, chain });
                }
            }
            if let Some(&piece) = plan.get(position) {
                self.advance(piece);
            }
        }
        best.1
    }
}
