//! A plant's model, ready to be written.

pub mod formulation;
pub mod map;
pub mod read;

use std::io::{self, Write};
use std::path::Path;

use index_vec::IndexVec;

use crate::analysis::Analysis;
use crate::milp::start::StartFormat;
use crate::milp::{self, ColumnId, Domain, Milp, ModelFormat, Title};
use crate::model::formulation::event::{EventModel, Variant};
use crate::model::formulation::layout::Layout;
use crate::model::formulation::{Choice, ModelOptions, scale, sequence};
use crate::model::map::{Fingerprint, ModelMap, Record};
use crate::schedule::Schedule;
use crate::search::{Effort, search};
use crate::wording::count;
use crate::{Error, Plant};

/// The MILP of a plant. The same plant and options always give the same bytes.
pub struct Model<'a> {
    plant: &'a Plant,
    milp: Box<dyn Milp + 'a>,
    record: Record,
    fingerprint: Fingerprint,
    start: Option<IndexVec<ColumnId, f64>>,
    warnings: Vec<String>,
}

/// What a formulation says about the MILP that it built.
struct Facts {
    choice: Choice,
    exact: bool,
    rows: usize,
    layout: Layout,
    known: Option<Vec<(usize, f64)>>,
}

impl<'a> Model<'a> {
    /// Builds the model, unless the options do not suit the plant or it would be too large.
    pub fn new(plant: &'a Plant, options: &ModelOptions) -> Result<Self, Error> {
        let choice = Choice::new(plant, options)?;
        match choice {
            Choice::General { events } => Self::with_events(plant, options, choice, Variant::General, events),
            Choice::Triangle { events } => Self::with_events(plant, options, choice, Variant::Triangle, events),
            Choice::Sequence { runs } => Self::after_search(&Analysis::new(plant, runs), options),
        }
    }

    fn after_search(analysis: &Analysis<'a>, options: &ModelOptions) -> Result<Self, Error> {
        check_sequence_size(analysis, options)?;
        let known = analysis.check().map(|()| search(analysis, Effort::brief(analysis), &mut |_| {}));
        let mut model = Self::sequence(analysis, options, known.as_ref().ok().and_then(Option::as_ref))?;
        model.warnings.extend(known.err().map(|infeasibility| infeasibility.to_string()));
        Ok(model)
    }

    pub(crate) fn sequence(
        analysis: &Analysis<'a>,
        options: &ModelOptions,
        known: Option<&Schedule>,
    ) -> Result<Self, Error> {
        check_sequence_size(analysis, options)?;
        let (milp, layout) = sequence::build(analysis, known);
        let start = known.map(|_| milp.start.clone());
        let facts = Facts {
            choice: Choice::Sequence { runs: analysis.runs },
            exact: analysis.is_exact,
            rows: milp.row_count(),
            layout,
            known: known.map(|known| known.runs().iter().map(|run| (run.tech.index(), run.length())).collect()),
        };
        Ok(Self { start, ..Self::assemble(analysis.plant, Box::new(milp), facts) })
    }

    fn with_events(
        plant: &'a Plant,
        options: &ModelOptions,
        choice: Choice,
        variant: Variant,
        events: usize,
    ) -> Result<Self, Error> {
        let (rows, nonzeros) = EventModel::size(plant, variant, events);
        check_size(choice, nonzeros.max(rows), options, "use fewer --events or --formulation sequence")?;
        let milp = EventModel::new(plant, variant, events);
        let exact = !plant.preemptive && events >= plant.techs.len();
        let facts = Facts { choice, exact, rows: rows as usize, layout: milp.layout(), known: None };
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
        };
        let warnings = scale::warning(plant, record.layout.big_m).into_iter().collect();
        Self { plant, milp, fingerprint: Fingerprint::of(&record), record, start: None, warnings }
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
        ModelMap::new(self.plant, self.record.clone(), self.fingerprint.clone(), location)
    }

    fn title(&self, format: ModelFormat) -> Title {
        let name: String =
            self.plant.name.as_str().chars().take(40).map(|c| if matches!(c, ' '..='~') { c } else { '?' }).collect();
        let mode = if self.plant.preemptive { "preemptive" } else { "non-preemptive" };
        let comments = vec![
            format!("schedgen: least makespan of plant \"{name}\""),
            format!("{mode}, {}", self.record.formulation.restriction()),
            self.summary(),
            "`schedgen read` turns a solution into a schedule, using the .map file".into(),
        ];
        Title { comments, tag: self.fingerprint.tag(format) }
    }
}

pub(crate) fn check_sequence_size(analysis: &Analysis<'_>, options: &ModelOptions) -> Result<(), Error> {
    let way_out =
        if analysis.runs > 1 { "use fewer --runs or `solve --solver builtin`" } else { "use `solve --solver builtin`" };
    check_size(Choice::Sequence { runs: analysis.runs }, sequence::size(analysis), options, way_out)
}

fn check_size(choice: Choice, nonzeros: f64, options: &ModelOptions, way_out: &str) -> Result<(), Error> {
    /// Columns are numbered in 32 bits.
    const HARD_LIMIT: u64 = u32::MAX as u64;
    const BYTES_PER_NONZERO: f64 = 30.0;
    let limit = options.max_nonzeros.min(HARD_LIMIT);
    if nonzeros <= limit as f64 {
        return Ok(());
    }
    let raise = if nonzeros <= HARD_LIMIT as f64 {
        ", or raise the limit with --max-nonzeros"
    } else {
        "; --max-nonzeros cannot go that high"
    };
    Err(Error::TooLarge(format!(
        "the `{choice}` model with {} would have about {nonzeros:.0} nonzeros ({} GB), above the limit of {limit}; {way_out}{raise}",
        choice.restriction(),
        crate::wording::number(nonzeros * BYTES_PER_NONZERO / 1e9),
    )))
}
