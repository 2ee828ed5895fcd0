//! The built-in search: construction, then simulated annealing over technologies, splits, order and
//! preemptions, with an LP for the lengths of the best plans.

mod anneal;
mod clock;
mod moves;
mod tables;

use std::time::Instant;

use clock::Score;
use moves::Mover;
use tables::{Piece, Tables};

use crate::analysis::Analysis;
use crate::bound;
use crate::incumbent::Incumbent;
use crate::limit::Limit;
use crate::plant::Plant;
use crate::schedule::{Lot, Schedule, lengths};

/// When the search ends, if nothing is left to gain. Under the default limit, the same plant and
/// seed always give the same schedule.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// In steps, of which some hundred million take a second.
    pub work: u64,
    /// The work after which a search that has stopped improving may end.
    pub patience: u64,
    pub limit: Limit<'a>,
    pub seed: u64,
}

impl Effort<'_> {
    /// Milliseconds for a small plant, and a second or two at most.
    pub fn brief(analysis @ Analysis { plant, .. }: &Analysis<'_>) -> Self {
        const MOST: f64 = 3e8;
        let runs = (plant.orders.indices())
            .flat_map(|order| plant.techs_of(order).iter().map(move |&tech| analysis.most_runs(order, tech)))
            .sum::<usize>() as f64;
        let work =
            (200.0 * runs * plant.techs.len() as f64 * plant.products.len().pow(2) as f64).clamp(2e5, MOST) as u64;
        Self { work, patience: work, limit: Limit::default(), seed: 0 }
    }

    fn is_called_off(&self) -> bool {
        self.limit.is_reached()
    }
}

struct Search<'a> {
    plant: &'a Plant,
    tables: &'a Tables,
    mover: Mover<'a>,
    effort: Effort<'a>,
    lower_bound: f64,
    best: Option<Schedule>,
    /// The work done when `best` was found.
    best_found_at: u64,
    lp_work: u64,
    incumbent: &'a Incumbent,
}

/// A plan with its cost.
#[derive(Clone)]
struct Candidate {
    plan: Vec<Piece>,
    score: Score,
}

/// Offers `incumbent` the schedules that it finds, within the limit on runs, and goes on from those
/// of others. Once the first objective is proved, it works briefly on the later ones and ends.
/// Several may run at once, each with its own seed. The plant must have passed its check.
pub fn run(analysis: &Analysis<'_>, incumbent: &Incumbent, effort: Effort<'_>) {
    let (plant, lower_bound) = (analysis.plant, incumbent.bounds().makespan);
    if plant.demanded().next().is_none() {
        incumbent.offer(Schedule::from_lots(plant, Vec::new()).unwrap());
        return;
    }
    let tables = &Tables::new(analysis);
    let mover = Mover::new(plant, tables, effort.seed);
    Search { plant, tables, mover, effort, lower_bound, best: None, best_found_at: 0, lp_work: 0, incumbent }.run();
}

/// TEMPORARY: one search alone.
pub fn search(analysis: &Analysis<'_>, effort: Effort<'_>, _: &mut dyn FnMut(Option<f64>)) -> Option<Schedule> {
    let incumbent = Incumbent::new(analysis.plant, bound::quick(analysis.plant, &analysis.conflicts, Limit::default()));
    run(analysis, &incumbent, effort);
    incumbent.best().map(|best| (*best).clone())
}

impl Search<'_> {
    fn work(&self) -> u64 {
        self.mover.clock.work
    }

    fn is_done(&self) -> bool {
        self.work() >= self.effort.work.min(self.effort.patience.saturating_add(self.best_found_at.saturating_mul(4)))
            || self.effort.is_called_off()
            || self.best.as_ref().is_some_and(|best| bound::is_met(self.lower_bound, best.makespan()))
    }

    /// Rounds of annealing that grow longer, so that small plants get many and large ones long ones.
    /// Every other round goes on from the best plan, and the rest start afresh.
    fn run(&mut self) {
        const FIRST_MOVES_PER_PRODUCT: usize = 30;
        const MOST_MOVES_PER_PAIR: usize = 40;
        let products = self.plant.demanded().count();
        let mut moves = FIRST_MOVES_PER_PRODUCT * products;
        let mut leader: Option<Candidate> = None;
        for round in 0.. {
            let start = match &leader {
                Some(leader) if round % 2 == 1 => self.scored(leader.plan.clone()),
                _ => self.construct(leader.as_ref()),
            };
            let result = self.anneal(start, moves);
            let result = self.polish(&result).unwrap_or(result);
            self.record(&result);
            leader = leader.filter(|leader| leader.score.beats(result.score)).or(Some(result));
            if self.is_done() {
                break;
            }
            moves = (moves * 2).min(MOST_MOVES_PER_PAIR * products * products);
        }
    }

    fn construct(&mut self, leader: Option<&Candidate>) -> Candidate {
        self.mover.target = leader.map_or(self.lower_bound, |leader| self.makespan_to_beat(leader));
        let effort = self.effort;
        let plan = self.mover.construct(|work| work > effort.work || effort.is_called_off());
        self.scored(plan)
    }

    fn scored(&mut self, plan: Vec<Piece>) -> Candidate {
        Candidate { score: self.mover.clock.score(&plan), plan }
    }

    fn steps(&self, plan: &[Piece]) -> Vec<Lot> {
        let mut steps: Vec<Lot> =
            plan.iter().map(|&piece| self.plant.legacy_lot(piece.tech, self.tables.length(piece))).collect();
        lengths::fit_volumes(self.plant, &mut steps);
        steps
    }

    /// The same order with the best lengths, if some product is split and that is no worse.
    fn polish(&mut self, candidate: &Candidate) -> Option<Candidate> {
        /// An LP of more runs can take seconds.
        const MOST_RUNS: usize = 600;
        let runs = candidate.plan.len();
        if runs <= self.plant.demanded().count() || runs > MOST_RUNS {
            return None;
        }
        let work = (runs * (1500 + 60 * runs)) as u64;
        self.lp_work += work;
        self.mover.clock.work += work;
        let time_limit = self.effort.limit.end.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let steps = lengths::optimise(self.plant, &self.steps(&candidate.plan), f64::INFINITY, time_limit)?;
        let mut totals = vec![0.0; self.plant.products.len()];
        let made =
            |step: &Lot| (self.plant.techs[step.tech].product.index(), step.work * self.plant.techs[step.tech].rate);
        steps.iter().map(made).for_each(|(product, volume)| totals[product] += volume);
        let piece = |step: &Lot| {
            let (product, volume) = made(step);
            Piece { tech: step.tech, share: if volume > 0.0 { volume / totals[product] } else { 0.0 } }
        };
        let polished = self.scored(steps.iter().map(piece).collect());
        (!candidate.score.beats(polished.score)).then_some(polished)
    }

    fn record(&mut self, candidate: &Candidate) {
        let to_beat = self.best.as_ref().map_or(self.tables.forbidden, |best| best.makespan() * (1.0 - 1e-9));
        if candidate.score.makespan < to_beat
            && let Ok(schedule) = Schedule::from_lots(self.plant, self.steps(&candidate.plan))
        {
            self.incumbent.offer(schedule.clone());
            (self.best, self.best_found_at) = (Some(schedule), self.work());
        }
    }
}
