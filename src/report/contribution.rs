//! Who found a schedule, and what a solver added to the search's work.

/// Where a report's schedule comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FoundBy {
    /// A solver's solution.
    Solver,
    /// The built-in search.
    Search,
}

/// What a solver added to what `emit` knew. Figures are of the first objective.
#[derive(Debug, Clone, Copy)]
pub enum Contribution {
    Beyond {
        /// The search's value, if the solver's is better.
        improved_from: Option<f64>,
        /// Whether the status rests on the solver.
        has_proof: bool,
        /// schedgen's own bound, if the solver's is higher and proves nothing.
        raised_from: Option<f64>,
    },
    /// The user's own rows make it a problem of its own.
    OfEditedModel,
}
