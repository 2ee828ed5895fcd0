//! The named properties against which each method states what it needs.
//!
//! A reduction, a dominance rule or an exact search lists the features for which it is known to hold, and
//! asks [`Problem::has_only`]. A new feature is on no list, so it switches them off. A bound that stays true
//! by ignoring a rule lists nothing.

use super::{Operation, Problem};
use crate::plant::Calendar;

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
    /// An operation must start by a given time.
    LatestStarts,
    /// An operation must start within a time of its predecessors, which may then have to be put off.
    LongestWaits,
    /// Runs may have to wait for a resource.
    Resources,
    /// Setups may have to wait for a resource, or for its shifts.
    SetupCrews,
    /// Runs may have to wait for an item.
    Stock,
    TechsWithoutMachine,
    /// A technology stops while its machines work, as a resource does not.
    OwnCalendars,
    /// Work that is put off past a dated shift may never end, so that not every sequence can be timed.
    LastChances,
}

impl Feature {
    /// With any of these, a run may start later than its machines allow, or a technology is not bound to theirs.
    pub const BEYOND_SEQUENCES: [Self; 8] = [
        Self::LatestStarts,
        Self::LongestWaits,
        Self::Resources,
        Self::SetupCrews,
        Self::Stock,
        Self::TechsWithoutMachine,
        Self::OwnCalendars,
        Self::LastChances,
    ];

    pub(super) fn all() -> impl Iterator<Item = Self> {
        Self::SEQUENCING.into_iter().chain(Self::BEYOND_SEQUENCES)
    }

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
            Self::Stops => (problem.machines.iter().map(|machine| machine.setup_calendar))
                .chain(problem.techs.iter().map(|tech| tech.calendar))
                .any(|calendar| calendar.has_stops()),
            Self::UnbrokenRuns => problem.techs.iter().any(|tech| tech.must_fit_between_stops()),
            Self::ForbiddenChangeovers => problem.machines.iter().any(|machine| machine.forbids_any()),
            Self::LatestStarts => any(|operation| operation.latest_start.is_finite()),
            Self::LongestWaits => any(|operation| operation.within.is_finite()),
            Self::Resources => problem.techs.iter().any(|tech| !tech.needs.is_empty()),
            Self::SetupCrews => problem.machines.iter().any(|machine| !machine.crew.is_empty()),
            Self::Stock => any(|operation| !operation.uses.is_empty()),
            Self::OwnCalendars => problem.techs.iter().any(|tech| {
                let has_stops = tech.calendar.has_stops() && !problem.resources.is_empty();
                let own = tech.machines.iter().map(|&machine| problem.machines[machine].calendar);
                has_stops && own.fold(Calendar::default(), |common, own| common.common(own)) != *tech.calendar
            }),
            Self::LastChances => problem.plant.has_last_chances(),
            Self::TechsWithoutMachine => problem.techs.iter().any(|tech| tech.machines.is_empty()),
        }
    }
}

impl Problem<'_> {
    /// Whether the lots and each machine's sequence fix a schedule's times.
    pub fn is_timed_by_sequences(&self) -> bool {
        !Feature::BEYOND_SEQUENCES.iter().any(|&feature| self.has(feature))
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn has_only(&self, allowed: &[Feature]) -> bool {
        self.features.iter().all(|feature| allowed.contains(feature))
    }
}
