//! What a solver's words are worth.

use super::Choice;
use super::{Grounds, Precision};
use crate::milp::solution::{Claim, Content};
use crate::plant::Objective;
use crate::wording::{distinct_numbers, number};

/// The default relative gap of most solvers. A larger difference is noticeable.
const NOTICEABLE: f64 = 1e-4;
/// How far two prints of one number may differ, if one has six digits.
const SIX_DIGITS: f64 = 1e-5;
/// Solvers take less than this for zero.
const SOLVERS_ZERO: f64 = 1e-6;
/// A difference is noticeable at this share of the part that a schedule decides, however large the rest.
const WIDEST_SHARE: f64 = 1e-2;

/// The model that a solver speaks of.
#[derive(Debug, Clone)]
pub struct ModelFacts {
    pub choice: Choice,
    /// Whether its optimum is surely the plant's.
    pub is_exact: bool,
    /// Whether the solution is known to be of this model.
    pub is_tied: bool,
    /// Why solvers err with numbers like its own, if they do.
    pub scale_fault: Option<String>,
    /// The first objective is the objective column plus this.
    pub offset: f64,
}

/// The solution that a solver gave.
#[derive(Debug, Clone, Copy)]
pub struct Answer {
    /// The value of the objective column.
    pub column: f64,
    /// The first objective of the verified schedule that was rebuilt from it.
    pub achieved: f64,
}

/// A solver's claim and bound. The figures are in terms of the objective column.
#[derive(Debug, Clone)]
pub struct SolverEvidence {
    model: ModelFacts,
    answer: Option<Answer>,
    says_optimal: bool,
    stated_objective: Option<f64>,
    dual_bound: Option<f64>,
    /// The gap that "optimal" may hide, where no bound is given.
    unstated_gap: f64,
    /// The solver does not look for improvements smaller than this.
    absolute_gap: f64,
    /// The first objective of a verified schedule that was found without the solver.
    rival: Option<f64>,
}

/// What is left of a solver's words.
#[derive(Debug, Default)]
pub(super) struct Finding {
    pub grounds: Option<Grounds>,
    /// On the plant's first objective.
    pub bound: Option<f64>,
    pub doubt: Option<String>,
}

impl SolverEvidence {
    pub fn new(content: &Content, model: ModelFacts, answer: Option<Answer>) -> Self {
        let incumbent = answer.map(|answer| answer.column).or(content.objective);
        let says_optimal = content.claim == Claim::Optimal && answer.is_some() && !content.is_of_edited_model;
        let from_gap = content.gap.zip(incumbent).map(|(gap, incumbent)| incumbent - gap * incumbent.abs());
        let bound = content.dual_bound.into_iter().chain(from_gap).filter(|bound| bound.is_finite()).reduce(f64::max);
        // Stopped before it has a bound, a solver may print its incumbent in that place.
        let is_echo = |bound: f64| !says_optimal && incumbent.is_some_and(|value| bound >= value - rounding(value));
        Self {
            model,
            answer,
            says_optimal,
            stated_objective: content.objective.filter(|_| !content.is_of_edited_model),
            dual_bound: bound.filter(|&bound| !is_echo(bound) && !content.is_of_edited_model),
            unstated_gap: content.unstated_gap.unwrap_or(0.0),
            absolute_gap: content.absolute_gap.unwrap_or(0.0),
            rival: None,
        }
    }

    /// `rival` is the first objective of a schedule from elsewhere, which may refute the solver.
    pub fn beside(self, rival: f64) -> Self {
        Self { rival: Some(rival), ..self }
    }

    /// Whether the solver's schedule is better than any other so far, and as good as `value`.
    pub fn has_found(&self, precision: &Precision, value: f64) -> bool {
        let margin = precision.proof_margin(precision.objective(), value);
        self.answer.is_some_and(|Answer { achieved, .. }| {
            achieved <= value + margin && self.rival.is_none_or(|rival| achieved < rival - margin)
        })
    }

    /// Whether this shows that nothing in the model is better than `value`.
    pub fn proves(&self, precision: &Precision, value: f64) -> bool {
        self.weigh(precision, value).grounds.is_some()
    }

    /// `value` is the first objective of the schedule that is reported, which need not be the solver's.
    pub(super) fn weigh(&self, precision: &Precision, value: f64) -> Finding {
        let objective = precision.objective();
        let noticeable = self.noticeable(precision, value);
        if let Some(fault) = self.misstatement().or_else(|| self.refutation(objective, value, noticeable)) {
            return Finding { doubt: Some(fault), ..Finding::default() };
        }
        let distrust = self.distrust();
        let bound = self.bound().filter(|_| distrust.is_none());
        let is_closed = bound.is_some_and(|bound| {
            if self.says_optimal {
                (value - bound).abs() <= 2.0 * noticeable
            } else {
                precision.meets(objective, value, bound)
            }
        });
        let doubt = (self.leak(objective, value, noticeable))
            .or_else(|| distrust.filter(|_| self.says_optimal))
            .or_else(|| self.open_gap(precision, noticeable));
        let ModelFacts { choice, is_exact, .. } = self.model;
        let grounds = if is_exact { Grounds::SolverClaim } else { Grounds::RestrictedClaim(choice) };
        Finding { grounds: (is_closed && doubt.is_none()).then_some(grounds), bound: bound.filter(|_| is_exact), doubt }
    }

    /// The least difference in the first objective that a solver's tolerances do not explain.
    fn noticeable(&self, precision: &Precision, value: f64) -> f64 {
        let objective = precision.objective();
        let as_the_solver_counts = NOTICEABLE * (value - self.model.offset).abs();
        let share = as_the_solver_counts.min(precision.margin(objective, value, WIDEST_SHARE));
        1.001 * share + SOLVERS_ZERO
    }

    /// The first objective of its solution, as the solver sees it.
    fn claimed(&self) -> Option<f64> {
        self.answer.map(|answer| answer.column + self.model.offset)
    }

    /// What the solver says that no solution of the model is below, as a first objective.
    fn bound(&self) -> Option<f64> {
        let column = self.answer.map(|answer| answer.column);
        let implied = column.filter(|_| self.says_optimal).map(|column| column - self.unstated_gap * column.abs());
        let ceiling = column.filter(|_| self.absolute_gap > 0.0).map_or(f64::INFINITY, |own| own - self.absolute_gap);
        Some(self.dual_bound.or(implied)?.min(ceiling).max(0.0) + self.model.offset)
    }

    fn misstatement(&self) -> Option<String> {
        let (stated, column) = self.stated_objective.zip(self.answer.map(|answer| answer.column))?;
        let agrees = (stated - column).abs() <= rounding(column);
        let (stated, column) = distinct_numbers(stated, column);
        (!agrees).then(|| {
            format!(
                "the solution file states an objective of {stated}, but its values give {column}: it was edited or \
                 damaged, so nothing that it claims is counted"
            )
        })
    }

    fn distrust(&self) -> Option<String> {
        if !self.model.is_tied {
            return Some(
                "nothing in the solution file ties it to this model, so the solver's claim is not counted".into(),
            );
        }
        self.model.scale_fault.as_ref().map(|fault| format!("the solver's claim is not counted, as {fault}"))
    }

    /// A verified schedule that is better than the solver thought possible.
    fn refutation(&self, objective: Objective, value: f64, noticeable: f64) -> Option<String> {
        let bound = self.bound().filter(|_| self.distrust().is_none())?;
        let least = self.claimed().filter(|_| self.says_optimal).unwrap_or(bound);
        let is_below = |value: f64| value < bound - noticeable || value < least - 2.0 * noticeable;
        let value = self.rival.map_or(value, |rival| rival.min(value));
        // A schedule from elsewhere may lie outside a restricted model.
        let (whose, better) = match self.answer {
            Some(answer) if is_below(answer.achieved) => ("its own", answer.achieved),
            _ if self.model.is_exact && is_below(value) => ("another", value),
            _ => return None,
        };
        let (better, least) = distinct_numbers(better, least);
        Some(format!("the solver took {least} for the least {objective}, but {whose} schedule needs only {better}"))
    }

    /// No schedule in hand is as good as the solver's values.
    fn leak(&self, objective: Objective, value: f64, noticeable: f64) -> Option<String> {
        let (claimed, achieved) = (self.claimed()?, self.answer?.achieved);
        let (ours, theirs) = distinct_numbers(achieved, claimed);
        (value > claimed + noticeable).then(|| {
            format!(
                "the solver's {objective} is {theirs}, but its runs in its order take {ours}: it gained the difference \
                 from its tolerances; a tighter integer tolerance may give a better schedule"
            )
        })
    }

    /// The solver says "optimal" with its bound well below its solution.
    fn open_gap(&self, precision: &Precision, noticeable: f64) -> Option<String> {
        let claimed = self.claimed().filter(|_| self.says_optimal)?;
        let gap = claimed - self.bound()?;
        let decided = (claimed - precision.offset(precision.objective())).max(gap);
        let verb = if self.dual_bound.is_some() { "stopped" } else { "may have stopped" };
        (gap > noticeable).then(|| format!("the solver {verb} at a gap of {}%", number(100.0 * gap / decided)))
    }
}

/// What a printed value may be off by.
fn rounding(value: f64) -> f64 {
    SIX_DIGITS * value.abs() + SOLVERS_ZERO
}
