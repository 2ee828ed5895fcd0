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

use crate::plant::{Figures, Plant};
use crate::proof::{Grounds, Status, Verdict};
use crate::schedule::Schedule;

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

/// A schedule that has passed the verifier, with its status and a lower bound.
#[derive(Debug, Clone)]
pub struct Report {
    plant: Plant,
    schedule: Schedule,
    verdict: Verdict,
    baseline: Option<Baseline>,
}

/// The schedule that a search started from.
#[derive(Debug, Clone)]
pub struct Baseline {
    /// Of its file.
    pub name: String,
    /// `None` if it is not valid for the plant as it is now.
    pub figures: Option<Figures>,
    /// How many of its runs match no order of the plant.
    pub dropped: usize,
}

impl Report {
    pub(crate) fn new(plant: Plant, schedule: Schedule, verdict: Verdict) -> Self {
        Self { plant, schedule, verdict, baseline: None }
    }

    pub(crate) fn with_baseline(self, baseline: Baseline) -> Self {
        Self { baseline: Some(baseline), ..self }
    }

    /// When the last run ends.
    pub fn makespan(&self) -> f64 {
        self.schedule.makespan()
    }

    /// No schedule of the plant is shorter than this.
    pub fn lower_bound(&self) -> f64 {
        self.verdict.bounds.makespan
    }

    /// What is known about the first objective.
    pub fn status(&self) -> Status {
        self.verdict.status()
    }

    /// What the user should know about how this schedule came about.
    pub fn warnings(&self) -> &[String] {
        &self.verdict.warnings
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
