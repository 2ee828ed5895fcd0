//! The map file: all that it takes to turn a solution into a schedule.

mod find;
mod fingerprint;
mod record;
mod source;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use fingerprint::Fingerprint;
pub use record::{KnownLot, KnownTimes, Record};
use source::Source;

use crate::input::{InputOptions, TextFile};
use crate::model::formulation::scale;
use crate::plant::builder::Limits;
use crate::plant::{Figures, Objective};
use crate::schedule::Schedule;
use crate::wording::printable_path;
use crate::{Error, Plant};

const NEWEST_FORMAT: u64 = 3;

/// The file. A release skips the fields here that it does not know.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Stored {
    format: u64,
    fingerprint: Fingerprint,
    source: Option<Source>,
    model: Record,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bounds: Option<Bounds>,
    /// Whether `emit` searched, so that the known schedule stands if the solver finds nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    cut_off: bool,
    /// The plant in the record gives every pair its setup, so it no longer shows this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    forgotten_setups: Option<String>,
    /// The plant's other cautions, which concern the files that it was read from.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cautions: Vec<String>,
}

/// The best bounds that were known when the model was built. A proof may rest on them, so they have their own check.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Bounds {
    lateness: f64,
    makespan: f64,
    setups: f64,
    check: Fingerprint,
}

impl Bounds {
    /// `None` for the infinite bounds of an infeasible plant, which JSON cannot hold.
    fn new(Figures { lateness, makespan, setups }: Figures, model: &Fingerprint) -> Option<Self> {
        let check = Fingerprint::of(&(model, lateness, makespan, setups));
        (lateness + makespan + setups).is_finite().then_some(Self { lateness, makespan, setups, check })
    }

    fn figures(&self) -> Figures {
        Figures { lateness: self.lateness, makespan: self.makespan, setups: self.setups }
    }

    fn are_of(&self, model: &Fingerprint) -> bool {
        Self::new(self.figures(), model).is_some_and(|again| again.check == self.check)
    }
}

/// The plant as it was, and the way from a solution's columns to runs.
#[derive(Debug, Clone)]
pub struct ModelMap {
    stored: Stored,
    pub(crate) plant: Plant,
    location: PathBuf,
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl ModelMap {
    pub(crate) fn new(
        plant: &Plant,
        model: Record,
        fingerprint: Fingerprint,
        bounds: Option<Figures>,
        cut_off: bool,
        location: &Path,
    ) -> Self {
        let stored = Stored {
            format: model.format(plant),
            source: Source::new(plant, location),
            bounds: bounds.and_then(|bounds| Bounds::new(bounds, &fingerprint)),
            forgotten_setups: plant.forgotten_setups().map(String::from),
            cautions: plant.origin.cautions.clone(),
            cut_off,
            fingerprint,
            model,
        };
        Self { stored, plant: plant.clone(), location: location.into() }
    }

    /// Reads a map file and checks that it is whole.
    pub fn load(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }

        let file = TextFile::read(path.as_ref(), options)?;
        let damaged = |cause: &dyn std::fmt::Display| {
            let cause = crate::wording::printable(&cause.to_string());
            Error::Map(format!("{} is damaged or is no schedgen map ({cause}); emit the model again", file.name))
        };
        let stored = serde_json::from_str::<Stored>(&file.text);
        let format = stored
            .as_ref()
            .map(|stored| stored.format)
            .or_else(|_| serde_json::from_str(&file.text).map(|Version { format }| format));
        if let Ok(format) = format
            && format > NEWEST_FORMAT
        {
            return Err(Error::Map(format!("{} has map format {format}, which needs a newer schedgen", file.name)));
        }
        let stored = stored.map_err(|cause| damaged(&cause))?;
        let model = &stored.model;
        if Fingerprint::of(model) != stored.fingerprint
            || stored.bounds.iter().any(|bounds| !bounds.are_of(&stored.fingerprint))
        {
            return Err(damaged(&"its content does not match its fingerprint"));
        }
        let mut plant =
            Plant::parse_within(&model.plant.join("\n"), Limits::NONE).map_err(|_| damaged(&"its plant has errors"))?;
        if !model.fits(&plant) {
            return Err(damaged(&"it refers to columns or technologies that do not exist"));
        }
        plant.origin.forgotten_setups =
            stored.forgotten_setups.as_deref().map(|text| crate::wording::printable(text).to_string());
        plant.origin.cautions = stored.cautions.iter().map(|text| crate::wording::printable(text)).collect();
        Ok(Self { stored, plant, location: path.as_ref().into() })
    }

    /// Writes the map as JSON.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut out = io::BufWriter::with_capacity(1 << 16, out);
        serde_json::to_writer(&mut out, &self.stored)?;
        out.write_all(b"\n")?;
        out.flush()
    }

    /// The map's own file, the plant file and its matrices, as far as they exist.
    pub fn files(&self) -> Vec<PathBuf> {
        let current = self.current_plant().and_then(Result::ok);
        let matrices = current.into_iter().flat_map(|plant| plant.origin.files);
        [self.location.clone()].into_iter().chain(self.plant_file()).chain(matrices).collect()
    }

    /// The schedule that the search found when the model was built.
    pub(crate) fn known_schedule(&self) -> Option<Schedule> {
        self.record().known_schedule(&self.plant)
    }

    pub(crate) fn has_cut_off(&self) -> bool {
        self.stored.cut_off
    }

    /// The bounds that were known then.
    pub(crate) fn known_bounds(&self) -> Figures {
        self.stored.bounds.as_ref().map(Bounds::figures).unwrap_or_default()
    }

    /// Why the model's scale makes a solver's claims worthless, if it does. `figures` are those of its schedule.
    pub(crate) fn distrust(&self, figures: Option<Figures>) -> Option<String> {
        let (layout, objective) = (&self.record().layout, self.plant.objective());
        let horizon = figures.map_or(layout.big_m, |figures| figures.makespan - layout.origin);
        let sum =
            figures.filter(|_| objective != Objective::Makespan).map(|figures| figures[objective] - layout.offset);
        scale::distrust(&self.plant, layout.big_m, horizon).or_else(|| scale::distrust_sum(objective, sum?))
    }

    pub(crate) fn record(&self) -> &Record {
        &self.stored.model
    }

    pub(crate) fn fingerprint(&self) -> &Fingerprint {
        &self.stored.fingerprint
    }

    pub(crate) fn name(&self) -> String {
        printable_path(&self.location)
    }

    fn plant_file(&self) -> Option<PathBuf> {
        self.stored.source.as_ref()?.file(&self.location)
    }

    fn current_plant(&self) -> Option<Result<Plant, Error>> {
        Some(self.stored.source.as_ref()?.load(&self.plant_file()?))
    }

    /// A warning if the plant file is still there and now says something else.
    pub(crate) fn change_warning(&self) -> Option<String> {
        let is_same = self.current_plant()?.is_ok_and(|plant| plant.to_string().lines().eq(&self.record().plant));
        let file = printable_path(&self.plant_file()?);
        (!is_same)
            .then(|| format!("{file} has changed since the model was written; this result is for the plant as it was"))
    }
}
