//! A verified schedule with what is known about it, and its views.

mod changes;
mod contribution;
mod csv;
mod digest;
mod json;
mod page;
mod past;
mod svg;
mod text;
mod timeline;
mod workbook;

pub use contribution::{Contribution, FoundBy};
pub use json::document as json_document;

use crate::Error;
use crate::input::schedule::crewed_machines;
use crate::plant::{Figures, MachineId, Name, Objective, Plant, TechId};
use crate::proof::{Status, Verdict};
use crate::schedule::{Run, RunId, Schedule, Setup};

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
    /// Text for a terminal: all of a small plan; of a large one the summary, the late orders and the chart.
    Overview {
        /// The columns that the chart may fill.
        width: usize,
        /// Whether to use a terminal's colours.
        colour: bool,
    },
    /// The few lines that say what is late and how good the plan is.
    Summary {
        /// The columns that a line may fill.
        width: usize,
    },
    /// A row for each run, for programs: without the apostrophes and the byte-order mark that spreadsheets need.
    PlainCsv,
}

/// A schedule that has passed the verifier, with its status and a lower bound.
#[derive(Debug, Clone)]
pub struct Report {
    plant: Plant,
    schedule: Schedule,
    verdict: Verdict,
    baseline: Option<Baseline>,
    found_by: Option<FoundBy>,
    contribution: Option<Contribution>,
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
    pub plan: crate::plant::EarlierPlan,
}

impl Report {
    pub(crate) fn new(plant: Plant, schedule: Schedule, mut verdict: Verdict) -> Self {
        for objective in Objective::ALL {
            verdict.bounds[objective] = without_allowance(verdict.bounds[objective], schedule.figures()[objective]);
        }
        Self { plant, schedule, verdict, baseline: None, found_by: None, contribution: None }
    }

    pub(crate) fn with_baseline(self, baseline: Baseline) -> Self {
        Self { baseline: Some(baseline), ..self }
    }

    pub(crate) fn with_finder(self, found_by: FoundBy, contribution: Option<Contribution>) -> Self {
        Self { found_by: Some(found_by), contribution, ..self }
    }

    pub(crate) fn plant(&self) -> &Plant {
        &self.plant
    }

    pub(crate) fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// Who found the schedule. `None` for one that was given to be verified.
    pub fn found_by(&self) -> Option<FoundBy> {
        self.found_by
    }

    /// When the last run ends.
    pub fn makespan(&self) -> f64 {
        self.schedule.makespan()
    }

    /// No schedule of the plant is shorter than this.
    pub fn lower_bound(&self) -> f64 {
        self.verdict.bounds.makespan
    }

    /// No schedule of the plant has a lower [`value`](Self::value).
    pub fn bound(&self, objective: Objective) -> f64 {
        self.verdict.bounds[objective]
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
            ReportFormat::Text { width, colour } => text::full(self, width, colour),
            ReportFormat::Overview { width, colour } => text::overview(self, width, colour),
            ReportFormat::Summary { width } => text::summary(self, width),
            ReportFormat::Json => json::render(self),
            ReportFormat::Csv => csv::render(self, csv::Audience::Spreadsheets),
            ReportFormat::PlainCsv => csv::render(self, csv::Audience::Programs),
            ReportFormat::Svg => svg::render(self),
            ReportFormat::Html => page::render(self),
        }
    }

    /// The report as the bytes of an `.xlsx` workbook, whose runs [`verify`](crate::verify()) reads back.
    /// Fails only if a sheet would have more rows than a spreadsheet holds.
    pub fn workbook(&self) -> Result<Vec<u8>, Error> {
        workbook::render(self).map_err(|cause| Error::TooLarge(format!("the plan does not fit in a workbook: {cause}")))
    }

    fn volume(&self, run: &Run) -> f64 {
        run.volume(&self.plant)
    }

    /// Where `run` stands among the machine's visits.
    fn position_on(&self, machine: MachineId, run: RunId) -> usize {
        self.schedule.visits(machine).partition_point(|visit| visit.run < run)
    }

    fn setup_before(&self, machine: MachineId, run: RunId) -> Option<Setup> {
        self.schedule.visits(machine)[self.position_on(machine, run)].setup
    }

    /// The most machines with a crew that any technology holds. A table of runs has so many columns for setups.
    fn setup_columns(&self) -> usize {
        self.plant.techs.indices().map(|tech| crewed_machines(&self.plant, tech).count()).max().unwrap_or(0)
    }

    fn setup_start(&self, run: RunId, column: usize) -> Option<f64> {
        let machine = crewed_machines(&self.plant, self.schedule.runs()[run].tech).nth(column)?;
        Some(self.setup_before(machine, run)?.start)
    }

    fn machine_names(&self, tech: TechId) -> impl Iterator<Item = &Name> {
        self.plant.techs[tech].machines.iter().map(|&machine| &self.plant.machines[machine].name)
    }

    /// "R1 + Extruder"
    fn machine_list(&self, tech: TechId) -> String {
        self.machine_names(tech).map(Name::to_string).collect::<Vec<_>>().join(" + ")
    }
}

/// Bounds are lowered a little to allow for rounding. Where that is all that parts one from the schedule's `value`,
/// or from a round number, the report gives that.
fn without_allowance(bound: f64, value: f64) -> f64 {
    const ALLOWANCE: f64 = 5e-9;
    let round = format!("{bound:.5e}").parse().unwrap_or(bound);
    [value, round].into_iter().find(|&near| near <= value && (near - bound).abs() <= ALLOWANCE * bound).unwrap_or(bound)
}

/// For the text and the attributes of SVG and HTML.
fn escape(text: &str) -> String {
    quick_xml::escape::escape(text).into_owned()
}
