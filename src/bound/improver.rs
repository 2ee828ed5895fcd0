//! Raising the bounds for as long as there is time, by the methods that suit the plant.

use std::time::Duration;

use super::arcs::Arcs;
use super::due_sets::DueSets;
use super::grid::{self, Grid};
use super::method::{Advance, Bracket, Method};
use super::routes::{LatenessRoutes, QRoutes, Ticks};
use super::shaving::Shaving;
use super::time_prices::TimePrices;
use crate::incumbent::Incumbent;
use crate::limit::{Limit, Progress};
use crate::plant::Objective;
use crate::problem::Problem;

/// Rounds of the arc relaxation that gain little, before it ends.
const PATIENCE: usize = 25;
const PATIENCE_BEFORE_ROUTES: usize = 3;
/// A method *pays* whenever it has closed this share of the gap.
const WORTHWHILE_GAIN: f64 = 0.02;
/// What a method may do without paying, for each second of the time limit. It is about 8% of a thread's time.
const TRIAL_WORK_PER_SECOND: f64 = 3e7;

/// Works on the first objective, and then on the makespan, whose bound every report shows.
pub struct Improver<'a> {
    problem: &'a Problem<'a>,
    /// The last is the next.
    waiting: Vec<Objective>,
    current: Option<Methods<'a>>,
    trial_work: usize,
}

impl<'a> Improver<'a> {
    /// Takes no time to speak of.
    pub fn new(problem: &'a Problem<'a>, time_limit: Duration) -> Self {
        let mut waiting = vec![Objective::Makespan, problem.objective()];
        waiting.dedup();
        Self {
            problem,
            waiting,
            current: None,
            trial_work: (TRIAL_WORK_PER_SECOND * time_limit.as_secs_f64().max(3.0)) as usize,
        }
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
            // No proof hangs on a later objective.
            let trial_work = self.trial_work / if objective == self.problem.objective() { 1 } else { 4 };
            let methods = is_open.then(|| {
                self.current
                    .get_or_insert_with(|| Methods::new(self.problem, objective, bracket, best.makespan(), trial_work))
            });
            match methods.and_then(|methods| methods.step(bracket)) {
                Some(step) => incumbent.raise(objective, step.bound),
                None => (_, self.current) = (self.waiting.pop(), None),
            }
        }
        Progress::Done
    }
}

/// The methods for one objective, which take turns. The one that finds prices hands them on to the q-routes.
pub struct Methods<'a> {
    problem: &'a Problem<'a>,
    objective: Objective,
    grid: Option<Grid>,
    /// That of the known schedule.
    makespan: f64,
    /// A method ends when it has not paid for this much work, and for twice the work that it had done until then.
    trial_work: usize,
    all: Vec<Turns<'a>>,
}

/// A method, and how far it has come.
struct Turns<'a> {
    method: Kind<'a>,
    work: usize,
    /// Its work when it last paid, and what it has gained since.
    paid_at: usize,
    gain: f64,
    is_done: bool,
}

enum Kind<'a> {
    Arcs(Box<Arcs<'a>>),
    TimePrices(Box<TimePrices<'a>>),
    Other(Box<dyn Method + Send + 'a>),
}

impl<'a> Methods<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        objective: Objective,
        bracket: Bracket,
        makespan: f64,
        trial_work: usize,
    ) -> Self {
        let grid = Grid::of(problem, objective);
        let arcs = |patience| Arcs::new(problem, objective, patience).map(|arcs| Kind::Arcs(Box::new(arcs)));
        let all = match objective {
            Objective::Makespan => [
                arcs(if Ticks::of(problem, bracket.known).is_some() { PATIENCE_BEFORE_ROUTES } else { PATIENCE }),
                Shaving::new(problem, grid, bracket).map(Kind::other),
            ],
            Objective::Setups => [arcs(PATIENCE), None],
            Objective::Lateness => [
                TimePrices::new(problem, makespan).map(|prices| Kind::TimePrices(Box::new(prices))),
                DueSets::new(problem).map(Kind::other),
            ],
        };
        Self {
            problem,
            objective,
            grid,
            makespan,
            trial_work,
            all: all.into_iter().flatten().map(Turns::new).collect(),
        }
    }

    /// A step of the method that has worked least. `None` when all are done.
    pub fn step(&mut self, bracket: Bracket) -> Option<Advance> {
        let next = self.all.iter_mut().filter(|turns| !turns.is_done).min_by_key(|turns| turns.work)?;
        let step = match &mut next.method {
            Kind::Arcs(arcs) => arcs.step(bracket),
            Kind::TimePrices(prices) => prices.step(bracket),
            Kind::Other(method) => method.step(bracket),
        };
        let step = Advance { bound: grid::round_up(self.problem, self.objective, self.grid, step.bound), ..step };
        next.note(&step, bracket, self.trial_work);
        let routes = next.is_done.then(|| next.method.routes(self.problem, self.objective, self.makespan, bracket));
        self.all.extend(routes.flatten().map(Turns::new));
        Some(step)
    }

    /// Steps until `work` is done, all methods are, or the bound meets the known value.
    pub fn run(&mut self, mut bracket: Bracket, work: usize) -> f64 {
        let (enough, mut done) =
            (bracket.known - self.problem.precision.proof_margin(self.objective, bracket.known), 0);
        while let Some(step) = (done < work && bracket.bound < enough).then(|| self.step(bracket)).flatten() {
            (bracket.bound, done) = (bracket.bound.max(step.bound), done + step.work);
        }
        bracket.bound
    }
}

impl<'a> Turns<'a> {
    fn new(method: Kind<'a>) -> Self {
        Self { method, work: 0, paid_at: 0, gain: 0.0, is_done: false }
    }

    fn note(&mut self, step: &Advance, bracket: Bracket, trial_work: usize) {
        (self.work, self.gain) = (self.work + step.work, self.gain + (step.bound - bracket.bound).max(0.0));
        if self.gain > WORTHWHILE_GAIN * (bracket.known - bracket.bound) {
            (self.paid_at, self.gain) = (self.work, 0.0);
        }
        self.is_done = step.is_last || self.work - self.paid_at > trial_work.max(2 * self.paid_at);
    }
}

impl<'a> Kind<'a> {
    fn other(method: impl Method + Send + 'a) -> Self {
        Self::Other(Box::new(method))
    }

    /// The q-routes that begin with this method's prices.
    fn routes(&self, problem: &'a Problem<'a>, objective: Objective, makespan: f64, bracket: Bracket) -> Option<Self> {
        match self {
            Self::Arcs(arcs) if objective == Objective::Makespan => {
                QRoutes::new(problem, arcs.prices()?, bracket).map(Self::other)
            }
            Self::TimePrices(prices) => LatenessRoutes::new(problem, makespan, &prices.costs).map(Self::other),
            Self::Arcs(_) | Self::Other(_) => None,
        }
    }
}
