//! A plant's model, ready to be written.

mod findings;
pub mod formulation;
mod legend;
pub mod map;
pub mod outlook;
pub mod read;
pub mod size;

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use index_vec::IndexVec;

pub use findings::Findings;

use crate::milp::start::StartFormat;
use crate::milp::{self, ColumnId, Domain, Milp, ModelFormat, Title};
use crate::model::formulation::event::{EventModel, Variant};
use crate::model::formulation::layout::Layout;
use crate::model::formulation::{Choice, ModelOptions, scale, sequence};
use crate::model::map::{Fingerprint, KnownLot, KnownTimes, ModelMap, Record};
use crate::plant::Figures;
use crate::problem::Problem;
use crate::wording::{count, exact};
use crate::{Error, Plant};

/// The MILP of a plant. The same plant and options always give the same bytes.
pub struct Model<'a> {
    plant: &'a Plant,
    milp: Box<dyn Milp + 'a>,
    record: Record,
    fingerprint: Fingerprint,
    start: Option<IndexVec<ColumnId, f64>>,
    bounds: Option<Figures>,
    /// Whether a search came first, so that a solver without a solution has merely found nothing better.
    has_cut_off: bool,
    warnings: Vec<String>,
}

/// What a formulation says about the MILP that it built.
struct Facts {
    choice: Choice,
    exact: bool,
    rows: usize,
    layout: Layout,
    known: Option<Vec<KnownLot>>,
    known_times: Option<KnownTimes>,
}

impl<'a> Model<'a> {
    /// The `sequence` model, less what the findings show to be no better than their schedule.
    pub(crate) fn sequence(problem: &Problem<'a>, options: &ModelOptions, findings: &Findings) -> Result<Self, Error> {
        let (plant, known) = (problem.plant(), findings.start(problem));
        size::check_sequence(problem, options, known.as_ref())?;
        let (mut milp, layout) = sequence::build(problem, known.as_ref(), findings.bounds);
        let start = known.is_some().then(|| std::mem::take(&mut milp.start));
        let fallback = known.as_ref().or(findings.schedule.as_deref());
        let facts = Facts {
            choice: Choice::Sequence { runs: problem.runs },
            exact: problem.is_exact,
            rows: milp.row_count(),
            layout,
            known: fallback
                .map(|known| known.lots(problem).into_iter().map(|lot| KnownLot::new(problem, lot)).collect()),
            known_times: fallback
                .filter(|_| !problem.is_timed_by_sequences())
                .map(|known| KnownTimes::new(plant, known)),
        };
        let has_cut_off = fallback.is_some() && options.search_time != Some(Duration::ZERO);
        Ok(Self { start, has_cut_off, bounds: Some(findings.bounds), ..Self::assemble(plant, Box::new(milp), facts) })
    }

    /// One of the paper's two models.
    pub(crate) fn with_events(
        plant: &'a Plant,
        options: &ModelOptions,
        choice: Choice,
        variant: Variant,
        events: usize,
    ) -> Result<Self, Error> {
        let (rows, size) = EventModel::size(plant, variant, events);
        size.check(choice, options, "use fewer --events or --formulation sequence")?;
        let milp = EventModel::new(plant, variant, events);
        let exact = !plant.preemptive && events >= plant.techs.len();
        let facts = Facts { choice, exact, rows: rows as usize, layout: milp.layout(), known: None, known_times: None };
        let mut model = Self::assemble(plant, Box::new(milp), facts);
        model.warnings.extend(scale::volume_warning(plant));
        Ok(model)
    }

    fn assemble(plant: &'a Plant, milp: Box<dyn Milp + 'a>, facts: Facts) -> Self {
        let columns = milp.columns();
        let record = Record {
            plant: plant.to_string().lines().map(String::from).collect(),
            formulation: facts.choice,
            exact: facts.exact,
            rows: facts.rows,
            columns: columns.iter().map(|column| column.name.clone()).collect(),
            binaries: (0..columns.len()).filter(|&position| columns[position].domain == Domain::Binary).collect(),
            layout: facts.layout,
            known: facts.known,
            known_times: facts.known_times,
        };
        let warnings = scale::warning(plant, record.layout.big_m).into_iter().collect();
        Self {
            plant,
            milp,
            fingerprint: Fingerprint::of(&record),
            record,
            start: None,
            bounds: None,
            has_cut_off: false,
            warnings,
        }
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// One line with the formulation and its size.
    pub fn summary(&self) -> String {
        let Record { formulation, rows, columns, binaries, .. } = &self.record;
        format!(
            "{formulation}, {} ({} binary), {}",
            count(columns.len(), "column"),
            binaries.len(),
            count(*rows, "row")
        )
    }

    /// What may keep a solver from a good schedule, such as the scale of the numbers.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether there is a starting solution: the model is `sequence`, and the search found a schedule.
    pub fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// Writes the starting solution, with the names that the model has in `model_format`. Fails if there is none.
    pub fn write_start(&self, model_format: ModelFormat, format: StartFormat, out: &mut dyn Write) -> io::Result<()> {
        let values = self.start.as_ref().ok_or_else(|| io::Error::other("the model has no starting solution"))?;
        milp::start::write(self.milp.as_ref(), &self.title(model_format), model_format, values, format, out)
    }

    /// Writes the model. `out` needs no buffer.
    pub fn write(&self, format: ModelFormat, out: &mut dyn Write) -> io::Result<()> {
        milp::write(self.milp.as_ref(), &self.title(format), format, out)
    }

    /// The map that turns a solution into a schedule. It notes the way from `location`, where the
    /// map will be stored, to the plant file, so that a later change to the plant is noticed.
    pub fn map(&self, location: &Path) -> ModelMap {
        ModelMap::new(
            self.plant,
            self.record.clone(),
            self.fingerprint.clone(),
            self.bounds,
            self.has_cut_off,
            location,
        )
    }

    fn title(&self, format: ModelFormat) -> Title {
        let name: String =
            self.plant.name.as_str().chars().take(40).map(|c| if matches!(c, ' '..='~') { c } else { '?' }).collect();
        let mode = if self.plant.preemptive { "preemptive" } else { "non-preemptive" };
        let (objective, Layout { origin, offset, .. }) = (self.plant.objective(), &self.record.layout);
        let mut comments = vec![
            format!("schedgen: least {objective} of plant \"{name}\""),
            format!("{mode}, {}", self.record.formulation.restriction()),
            self.summary(),
        ];
        comments.extend((*offset != 0.0).then(|| format!("{objective} = objective + {}", exact(*offset))));
        comments.extend((*origin != 0.0).then(|| format!("times count from {}", exact(*origin))));
        comments.push("`schedgen read` turns a solution into a schedule, using the .map file".into());
        Title { comments, tag: self.fingerprint.tag(format, objective) }
    }
}
