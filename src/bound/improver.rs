//! Raising the bounds for as long as there is time, by the methods that suit the plant.

use super::arcs::Arcs;
use super::grid::Grid;
use super::method::{Goal, Method, Step};
use super::shaving::Shaving;
use super::time_prices::TimePrices;
use super::walks::{Scope, Walks};
use crate::analysis::Analysis;
use crate::analysis::conflicts::Conflicts;
use crate::incumbent::Incumbent;
use crate::limit::{Limit, Progress};
use crate::plant::Objective;
use crate::proof::Precision;

/// Rounds of the arc relaxation that gain little, before it ends.
const PATIENCE: usize = 25;
const PATIENCE_BEFORE_WALKS: usize = 3;

/// Works on the first objective, and then on the makespan, whose bound every report shows.
pub struct Improver<'a> {
    conflicts: &'a Conflicts<'a>,
    /// The last is the next.
    waiting: Vec<Objective>,
    current: Option<Methods<'a>>,
}

impl<'a> Improver<'a> {
    /// Takes no time to speak of.
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        let mut waiting = vec![Objective::Makespan, analysis.plant.objective()];
        waiting.dedup();
        Self { conflicts: &analysis.conflicts, waiting, current: None }
    }

    /// Goes on where it paused, and returns soon after `limit` or a proof. It needs a schedule to begin.
    pub fn work(&mut self, incumbent: &Incumbent, limit: Limit<'_>) -> Progress {
        while let Some(&objective) = self.waiting.last() {
            let Some(best) = incumbent.best().filter(|_| !limit.is_reached()) else { return Progress::Paused };
            let goal = Goal { bound: incumbent.bounds()[objective], known: best.figures()[objective] };
            if incumbent.is_proved() {
                return Progress::Done;
            }
            let is_open = goal.known - goal.bound > incumbent.precision().proof_margin(objective, goal.known);
            let methods = is_open.then(|| {
                self.current.get_or_insert_with(|| Methods::new(self.conflicts, objective, goal, best.makespan()))
            });
            match methods.and_then(|methods| methods.step(goal)) {
                Some(step) => incumbent.raise(objective, step.bound),
                None => (_, self.current) = (self.waiting.pop(), None),
            }
        }
        Progress::Done
    }
}

/// The methods for one objective, which take turns. The arc relaxation hands its prices on to the walks.
pub struct Methods<'a> {
    conflicts: &'a Conflicts<'a>,
    objective: Objective,
    grid: Option<Grid>,
    precision: Precision,
    arcs: Option<Turns<Arcs<'a>>>,
    walks: Option<Turns<Walks<'a>>>,
    shaving: Option<Turns<Shaving<'a>>>,
    time_prices: Option<Turns<TimePrices<'a>>>,
}

/// A method, and how far it has come.
struct Turns<M: ?Sized> {
    work: usize,
    is_done: bool,
    method: M,
}

impl<M: Method> Turns<M> {
    fn new(method: M) -> Self {
        Self { work: 0, is_done: false, method }
    }

    fn erased<'t>(&'t mut self) -> &'t mut Turns<dyn Method + 't> {
        self
    }
}

impl<'a> Methods<'a> {
    /// `makespan` is that of the known schedule.
    pub fn new(conflicts: &'a Conflicts<'a>, objective: Objective, goal: Goal, makespan: f64) -> Self {
        let grid = Grid::of(conflicts.plant, objective);
        let mut methods = Self {
            conflicts,
            objective,
            grid,
            precision: Precision::new(conflicts.plant),
            arcs: None,
            walks: None,
            shaving: None,
            time_prices: None,
        };
        match objective {
            Objective::Makespan => {
                let patience =
                    if Scope::of(conflicts, goal.known).is_some() { PATIENCE_BEFORE_WALKS } else { PATIENCE };
                methods.arcs = Arcs::new(conflicts, objective, patience).map(Turns::new);
                methods.shaving = Shaving::new(conflicts, grid, goal).map(Turns::new);
            }
            Objective::Setups => methods.arcs = Arcs::new(conflicts, objective, PATIENCE).map(Turns::new),
            Objective::Lateness => methods.time_prices = TimePrices::new(conflicts, makespan).map(Turns::new),
        }
        methods
    }

    /// A step of the method that has worked least. `None` when all are done.
    pub fn step(&mut self, goal: Goal) -> Option<Step> {
        let were_arcs_done = self.arcs.as_ref().is_none_or(|arcs| arcs.is_done);
        let all = [
            self.arcs.as_mut().map(Turns::erased),
            self.walks.as_mut().map(Turns::erased),
            self.shaving.as_mut().map(Turns::erased),
            self.time_prices.as_mut().map(Turns::erased),
        ];
        let next = all.into_iter().flatten().filter(|turns| !turns.is_done).min_by_key(|turns| turns.work)?;
        let step = next.method.step(goal);
        (next.work, next.is_done) = (next.work + step.work, step.is_last);
        if !were_arcs_done {
            self.walks = self.walks_after_arcs(goal).map(Turns::new);
        }
        let noise = self.precision.tie_margin(self.objective, step.bound);
        Some(Step { bound: self.grid.map_or(step.bound, |grid| grid.round_up(step.bound, noise)), ..step })
    }

    fn walks_after_arcs(&self, goal: Goal) -> Option<Walks<'a>> {
        let arcs = self.arcs.as_ref().filter(|arcs| arcs.is_done && self.objective == Objective::Makespan)?;
        Some(Walks::new(self.conflicts, Scope::of(self.conflicts, goal.known)?, arcs.method.certificate()?, goal))
    }

    pub fn arcs(&self) -> Option<&Arcs<'a>> {
        Some(&self.arcs.as_ref()?.method)
    }

    pub fn walks(&mut self) -> Option<&mut Walks<'a>> {
        Some(&mut self.walks.as_mut()?.method)
    }
}
