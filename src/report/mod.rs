//! A verified schedule with what is known about it, and its views.

mod chain;
mod chart;
mod csv;
mod gantt;
mod html;
mod json;
mod summary;
mod table;
mod text;

use crate::analysis::conflicts::Conflicts;
use crate::model::formulation::Choice;
use crate::schedule::Schedule;
use crate::{Plant, bound};

/// What is known about a schedule's makespan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It meets the lower bound, or a solver says that it is optimal for an exact model.
    Optimal,
    /// A solver says that it is optimal for a model that may have cut off a shorter schedule.
    ModelOptimal,
    /// The schedule is valid, and nothing more is known.
    Feasible,
}

/// A view of a report.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// Text with a Gantt chart.
    Text {
        /// The columns that the chart may fill.
        width: usize,
        /// Whether to use a terminal's colours.
        colour: bool,
    },
    /// JSON, for programs.
    Json,
    /// A row for each run, for spreadsheets.
    Csv,
    /// The Gantt chart as a picture.
    Svg,
    /// A self-contained page with the chart, the summary and the work lists.
    Html,
}

/// Why a report has its status.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
enum Grounds {
    BoundMet,
    SolverClaim,
    RestrictedClaim(Choice),
    #[default]
    None,
}

/// What a solver adds to a schedule.
#[derive(Debug, Clone, Default)]
pub struct Evidence {
    grounds: Grounds,
    /// Only if it holds for the plant itself.
    pub dual_bound: Option<f64>,
    pub warnings: Vec<String>,
}

impl Evidence {
    pub fn claims_optimal(&self) -> bool {
        self.grounds != Grounds::None
    }

    /// `restricted` is the formulation if it may have cut off a shorter schedule.
    pub fn claim_optimal(&mut self, restricted: Option<Choice>) {
        self.grounds = restricted.map_or(Grounds::SolverClaim, Grounds::RestrictedClaim);
    }
}

/// A schedule that has passed the verifier, with its status and a lower bound.
#[derive(Debug, Clone)]
pub struct Report {
    plant: Plant,
    schedule: Schedule,
    lower_bound: f64,
    grounds: Grounds,
    warnings: Vec<String>,
}

impl Report {
    pub(crate) fn new(plant: Plant, schedule: Schedule, own_bound: f64, evidence: Evidence) -> Self {
        let makespan = schedule.makespan();
        let grounds = if bound::is_met(own_bound, makespan) { Grounds::BoundMet } else { evidence.grounds };
        let lower_bound = own_bound.max(evidence.dual_bound.unwrap_or(0.0)).min(makespan);
        Self { plant, schedule, lower_bound, grounds, warnings: evidence.warnings }
    }

    pub(crate) fn with_own_bound(plant: &Plant, schedule: Schedule, evidence: Evidence) -> Self {
        Self::new(plant.clone(), schedule, bound::lower_bound(plant, &Conflicts::new(plant)), evidence)
    }

    pub(crate) fn without_claim(self) -> Self {
        Self { grounds: Grounds::None, ..self }
    }

    /// When the last run ends.
    pub fn makespan(&self) -> f64 {
        self.schedule.makespan()
    }

    /// No schedule of the plant is shorter than this.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// What is known about the makespan.
    pub fn status(&self) -> Status {
        match self.grounds {
            Grounds::BoundMet | Grounds::SolverClaim => Status::Optimal,
            Grounds::RestrictedClaim(_) => Status::ModelOptimal,
            Grounds::None => Status::Feasible,
        }
    }

    /// What the user should know about how this schedule came about.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The report in one of its views.
    pub fn render(&self, format: ReportFormat) -> String {
        match format {
            ReportFormat::Text { width, colour } => text::render(self, width, colour),
            ReportFormat::Json => json::render(self),
            ReportFormat::Csv => csv::render(self),
            ReportFormat::Svg => chart::render(self, true),
            ReportFormat::Html => html::render(self),
        }
    }
}
