//! Why a plant has no schedule. Each check ignores the rules that it does not know, so it needs no feature to be absent.

mod alone;
mod crews;
mod last_shifts;
mod limits;
mod obstacle;
mod pins;
mod remedies;
mod sequences;
mod stock;
mod waits;

pub use alone::idle_parts;
pub use remedies::remedies;

use limits::Limits;

use crate::Error;
use crate::bound::overload::{self, Overload};
use crate::limit::Limit;
use crate::plant::{MachineId, Name, ResourceId, TechId};
use crate::problem::{Feature, OperationId, Problem};
use crate::wording::{count, some_of};

const MOST_REASONS: usize = 20;
const MOST_NAMED: usize = 8;
const USE_DUE: &str = "an order with `due` in place of `deadline` may be late, so that there still is a plan";
const USE_RELEASE: &str = "an order with `release` in place of `at` may start later";
/// A sum of times or quantities may be off by this share.
const ROUNDING: f64 = 1e-6;

/// One sentence on orders that cannot be made.
struct Reason {
    text: String,
    advice: Vec<&'static str>,
}

impl Reason {
    fn plain(text: String) -> Self {
        Self { text, advice: Vec::new() }
    }
}

/// What a run holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Held {
    Machine(MachineId),
    Resource(ResourceId),
}

impl Held {
    /// Each with its units. The problem leaves out a resource that is ample, though its shifts still count.
    fn by<'a>(problem: &Problem<'a>, tech: TechId) -> impl Iterator<Item = (Self, u32)> + use<'a> {
        let tech = &problem.plant().techs[tech];
        let resources = tech.needs.iter().map(|need| (Self::Resource(need.resource), need.units));
        tech.machines.iter().map(|&machine| (Self::Machine(machine), 1)).chain(resources)
    }

    fn name<'a>(self, problem: &Problem<'a>) -> &'a Name {
        match self {
            Self::Machine(machine) => &problem.plant().machines[machine].name,
            Self::Resource(resource) => &problem.resources[resource].name,
        }
    }

    fn calendar<'a>(self, problem: &Problem<'a>) -> &'a crate::plant::Calendar {
        match self {
            Self::Machine(machine) => problem.machines[machine].calendar,
            Self::Resource(resource) => &problem.resources[resource].calendar,
        }
    }
}

/// Fails if the plant is infeasible for a reason that takes a moment to find. Passing proves nothing.
/// A reason holds for every schedule that the plant allows, whatever the limit on runs.
pub fn check<'a>(problem: &'a Problem<'a>, limit: Limit<'_>) -> Result<(), Error> {
    fail_for(reasons(problem, sequences::Depth::BRIEF, limit))
}

/// Like [`check`], but looks for some seconds. It is for a plant for which no schedule was found.
pub fn check_thoroughly<'a>(problem: &'a Problem<'a>, limit: Limit<'_>) -> Result<(), Error> {
    fail_for(reasons(problem, sequences::Depth::THOROUGH, limit))
}

/// The plainest come first, and hide the later ones, which may only follow from them.
fn reasons<'a>(problem: &'a Problem<'a>, depth: sequences::Depth, limit: Limit<'_>) -> Vec<Reason> {
    let overload = || problem.has(Feature::Deadlines).then(|| overload::find(problem, limit)).flatten();
    let stages: [&dyn Fn() -> Vec<Reason>; 5] = [
        &|| [stock::shortfalls, alone::reasons, crews::reasons].iter().flat_map(|find| find(problem)).collect(),
        &|| [pins::clashes, waits::reasons, last_shifts::reasons].iter().flat_map(|find| find(problem)).collect(),
        &|| [stock::deadlocks, stock::too_late].iter().flat_map(|find| find(problem)).collect(),
        &|| overload().map(|overload| overloaded(problem, overload)).into_iter().collect(),
        &|| sequences::reason(problem, depth, limit).into_iter().collect(),
    ];
    stages.iter().map(|stage| stage()).find(|reasons| !reasons.is_empty()).unwrap_or_default()
}

fn overloaded(problem: &Problem<'_>, Overload { operations, start, finish }: Overload) -> Reason {
    let plant = problem.plant();
    let deadline =
        operations.iter().map(|&operation| problem.operations[operation].latest_end).fold(f64::NEG_INFINITY, f64::max);
    let (deadline, finish) = plant.distinct_moments(deadline, finish);
    let limits = Limits::on(problem, &operations);
    let cause = limits.beyond_own_deadlines();
    let start = start.map_or(String::new(), |start| format!(" and cannot start before {}", plant.moment_text(start)));
    let claim = match (operations.len(), cause.is_empty()) {
        (1, true) => format!("the deadline is {deadline}, but the fastest way to make it"),
        (1, false) => format!("it must end by {deadline}{cause}, but it"),
        (_, true) => format!("all have a deadline of {deadline} or earlier{start}, but together they"),
        (_, false) => format!(
            "all must end by {deadline}{cause}{}{start}, but together they",
            if start.is_empty() { "" } else { "," }
        ),
    };
    Reason {
        text: format!("{}: {claim} cannot finish before {finish}", names(problem, &operations)),
        advice: limits.advice(),
    }
}

fn fail_for(reasons: Vec<Reason>) -> Result<(), Error> {
    if reasons.is_empty() {
        return Ok(());
    }
    let left_out = reasons.len().saturating_sub(MOST_REASONS);
    let mut advice: Vec<&str> = reasons.iter().flat_map(|reason| &reason.advice).copied().collect();
    advice.sort_unstable();
    advice.dedup();
    let mut violations: Vec<String> = reasons.into_iter().take(MOST_REASONS).map(|reason| reason.text).collect();
    violations.extend((left_out > 0).then(|| format!("and {}", count(left_out, "more such reason"))));
    violations.extend(advice.into_iter().map(String::from));
    Err(Error::Invalid { summary: "the plant is infeasible, so no schedule exists".into(), violations })
}

fn names(problem: &Problem<'_>, operations: &[OperationId]) -> String {
    let mut operations = operations.to_vec();
    operations.sort();
    operations.dedup();
    some_of(operations.iter().map(|&operation| problem.name_of(operation)), MOST_NAMED)
}
