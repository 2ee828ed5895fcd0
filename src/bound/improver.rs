//! Raising the bounds for as long as there is time, by the methods that suit the plant.

use super::arcs::Arcs;
use super::grid::{self, Grid};
use super::method::{Advance, Bracket, Method};
use super::routes::{QRoutes, Ticks};
use super::shaving::Shaving;
use super::time_prices::TimePrices;
use crate::incumbent::Incumbent;
use crate::limit::{Limit, Progress};
use crate::plant::Objective;
use crate::problem::Problem;

/// Rounds of the arc relaxation that gain little, before it ends.
const PATIENCE: usize = 25;
const PATIENCE_BEFORE_ROUTES: usize = 3;

/// Works on the first objective, and then on the makespan, whose bound every report shows.
pub struct Improver<'a> {
    problem: &'a Problem<'a>,
    /// The last is the next.
    waiting: Vec<Objective>,
    current: Option<Methods<'a>>,
}

impl<'a> Improver<'a> {
    /// Takes no time to speak of.
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let mut waiting = vec![Objective::Makespan, problem.objective()];
        waiting.dedup();
        Self { problem, waiting, current: None }
    }

    /// Goes on where it paused, and returns soon after `limit` or a proof. It needs a schedule to begin.
    pub fn work(&mut self, incumbent: &Incumbent, limit: Limit<'_>) -> Progress {
        while let Some(&objective) = self.waiting.last() {
            let Some(best) = incumbent.best().filter(|_| !limit.is_reached()) else { return Progress::Paused };
            let bracket = Bracket { bound: incumbent.bounds()[objective], known: best.figures()[objective] };
            if incumbent.is_proved() {
                return Progress::Done;
            }
            let is_open = bracket.known - bracket.bound > incumbent.precision().proof_margin(objective, bracket.known);
            let methods = is_open.then(|| {
                self.current.get_or_insert_with(|| Methods::new(self.problem, objective, bracket, best.makespan()))
            });
            match methods.and_then(|methods| methods.step(bracket)) {
                Some(step) => incumbent.raise(objective, step.bound),
                None => (_, self.current) = (self.waiting.pop(), None),
            }
        }
        Progress::Done
    }
}

/// The methods for one objective, which take turns. The arc relaxation hands its prices on to the routes.
pub struct Methods<'a> {
    problem: &'a Problem<'a>,
    objective: Objective,
    grid: Option<Grid>,
    arcs: Option<Turns<Arcs<'a>>>,
    routes: Option<Turns<QRoutes<'a>>>,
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
    pub fn new(problem: &'a Problem<'a>, objective: Objective, bracket: Bracket, makespan: f64) -> Self {
        let grid = Grid::of(problem, objective);
        let mut methods = Self { problem, objective, grid, arcs: None, routes: None, shaving: None, time_prices: None };
        match objective {
            Objective::Makespan => {
                let patience =
                    if Ticks::of(problem, bracket.known).is_some() { PATIENCE_BEFORE_ROUTES } else { PATIENCE };
                methods.arcs = Arcs::new(problem, objective, patience).map(Turns::new);
                methods.shaving = Shaving::new(problem, grid, bracket).map(Turns::new);
            }
            Objective::Setups => methods.arcs = Arcs::new(problem, objective, PATIENCE).map(Turns::new),
            Objective::Lateness => methods.time_prices = TimePrices::new(problem, makespan).map(Turns::new),
        }
        methods
    }

    /// A step of the method that has worked least. `None` when all are done.
    pub fn step(&mut self, bracket: Bracket) -> Option<Advance> {
        let were_arcs_done = self.arcs.as_ref().is_none_or(|arcs| arcs.is_done);
        let all = [
            self.arcs.as_mut().map(Turns::erased),
            self.routes.as_mut().map(Turns::erased),
            self.shaving.as_mut().map(Turns::erased),
            self.time_prices.as_mut().map(Turns::erased),
        ];
        let next = all.into_iter().flatten().filter(|turns| !turns.is_done).min_by_key(|turns| turns.work)?;
        let step = next.method.step(bracket);
        (next.work, next.is_done) = (next.work + step.work, step.is_last);
        if !were_arcs_done {
            self.routes = self.routes_after_arcs(bracket).map(Turns::new);
        }
        Some(Advance { bound: grid::round_up(self.problem, self.objective, self.grid, step.bound), ..step })
    }

    fn routes_after_arcs(&self, bracket: Bracket) -> Option<QRoutes<'a>> {
        let arcs = self.arcs.as_ref().filter(|arcs| arcs.is_done && self.objective == Objective::Makespan)?;
        Some(QRoutes::new(self.problem, Ticks::of(self.problem, bracket.known)?, arcs.method.certificate()?, bracket))
    }

    pub fn arcs(&self) -> Option<&Arcs<'a>> {
        Some(&self.arcs.as_ref()?.method)
    }

    pub fn routes(&mut self) -> Option<&mut QRoutes<'a>> {
        Some(&mut self.routes.as_mut()?.method)
    }
}
