//! The named properties against which each method states what it needs.
//!
//! A reduction, a dominance rule or an exact search lists the features for which it is known to hold, and
//! asks [`Problem::has_only`]. A new feature is on no list, so it switches them off. A bound that stays true
//! by ignoring a rule lists nothing.

use super::{Operation, Problem};

/// What a problem may have beyond whole operations on single machines with setups.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    /// A technology holds several machines.
    SeveralMachines,
    /// An operation may use several modes.
    Splits,
    /// A mode may run more than once.
    Preemption,
    Releases,
    Deadlines,
    DueDates,
    /// An operation has predecessors.
    Links,
    /// Shifts or downtime.
    Stops,
    /// Runs that must fit between two stops.
    UnbrokenRuns,
    ForbiddenChangeovers,
}

impl Feature {
    pub(super) const ALL: [Self; 10] = Self::SEQUENCING;

    /// With these alone, the lots and each machine's sequence fix a schedule: every run and setup starts as early
    /// as it can, and to remove or shorten a run delays no other but by the setups.
    pub const SEQUENCING: [Self; 10] = [
        Self::SeveralMachines,
        Self::Splits,
        Self::Preemption,
        Self::Releases,
        Self::Deadlines,
        Self::DueDates,
        Self::Links,
        Self::Stops,
        Self::UnbrokenRuns,
        Self::ForbiddenChangeovers,
    ];

    pub(super) fn is_in(self, problem: &Problem<'_>) -> bool {
        let any = |has: fn(&Operation) -> bool| problem.operations.iter().any(has);
        match self {
            Self::SeveralMachines => problem.techs.iter().any(|tech| tech.machines.len() > 1),
            Self::Splits => any(|operation| operation.may_split && operation.modes.len() > 1),
            Self::Preemption => any(|operation| operation.may_preempt),
            Self::Releases => any(|operation| operation.release > 0.0),
            Self::Deadlines => any(|operation| operation.deadline.is_finite()),
            Self::DueDates => any(|operation| operation.due.is_some()),
            Self::Links => any(|operation| !operation.predecessors.is_empty()),
            Self::Stops => problem.machines.iter().any(|machine| machine.calendar.has_stops()),
            Self::UnbrokenRuns => problem.techs.iter().any(|tech| tech.must_fit_between_stops()),
            Self::ForbiddenChangeovers => problem.machines.iter().any(|machine| machine.forbids_any()),
        }
    }
}

impl Problem<'_> {
    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn has_only(&self, allowed: &[Feature]) -> bool {
        self.features.iter().all(|feature| allowed.contains(feature))
    }
}
