//! The map file: all that it takes to turn a solution into a schedule.

mod find;
mod fingerprint;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use fingerprint::Fingerprint;

use crate::input::{InputOptions, TextFile};
use crate::model::formulation::layout::Layout;
use crate::model::formulation::{Choice, scale};
use crate::plant::TechId;
use crate::schedule::Schedule;
use crate::wording::printable_path;
use crate::{Error, Plant};

const FORMAT: u64 = 1;

/// The model as the map describes it. The fingerprint is the hash of this as JSON, so a field added
/// later must be left out where it has its default, or stored maps would fail their check.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    /// The lines of the plant as it was, in the plant language.
    pub plant: Vec<String>,
    pub formulation: Choice,
    /// Whether the model's optimum is surely the plant's.
    pub exact: bool,
    pub rows: usize,
    pub columns: Vec<String>,
    pub binaries: Vec<usize>,
    pub layout: Layout,
    /// The search's schedule: each run's technology and length, in order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub known: Option<Vec<(usize, f64)>>,
}

/// How to read the plant file again.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Source {
    /// From the map's folder.
    path: String,
    encoding: Option<String>,
    preemptive_override: Option<bool>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Stored {
    format: u64,
    fingerprint: Fingerprint,
    source: Option<Source>,
    model: Record,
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
    pub(crate) fn new(plant: &Plant, model: Record, fingerprint: Fingerprint, location: &Path) -> Self {
        let source = plant.files().first().filter(|file| file.is_file()).and_then(|file| {
            let folder =
                pathdiff::diff_paths(folder_of(file).canonicalize().ok()?, folder_of(location).canonicalize().ok()?)?;
            Some(Source {
                path: folder.join(file.file_name()?).to_str()?.into(),
                encoding: plant.origin.encoding.map(|encoding| encoding.to_string()),
                preemptive_override: plant.origin.preemptive_override,
            })
        });
        Self {
            stored: Stored { format: FORMAT, fingerprint, source, model },
            plant: plant.clone(),
            location: location.into(),
        }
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
            && format > FORMAT
        {
            return Err(Error::Map(format!("{} has map format {format}, which needs a newer schedgen", file.name)));
        }
        let stored = stored.map_err(|cause| damaged(&cause))?;
        let model = &stored.model;
        if Fingerprint::of(model) != stored.fingerprint {
            return Err(damaged(&"its content does not match its fingerprint"));
        }
        let plant = Plant::parse(&model.plant.join("\n")).map_err(|_| damaged(&"its plant has errors"))?;
        if !model.fits(&plant) {
            return Err(damaged(&"it refers to columns or technologies that do not exist"));
        }
        Ok(Self { stored, plant, location: path.as_ref().into() })
    }

    /// Writes the map as JSON.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut bytes = serde_json::to_vec(&self.stored)?;
        bytes.push(b'\n');
        out.write_all(&bytes)
    }

    /// The map's own file, the plant file and its matrices, as far as they exist.
    pub fn files(&self) -> Vec<PathBuf> {
        let current = self.current_plant().and_then(Result::ok);
        let matrices = current.into_iter().flat_map(|plant| plant.origin.files);
        [self.location.clone()].into_iter().chain(self.plant_file()).chain(matrices).collect()
    }

    /// The schedule that the search found when the model was built.
    pub(crate) fn known_schedule(&self) -> Option<Schedule> {
        let steps = self
            .record()
            .known
            .as_ref()?
            .iter()
            .map(|&(tech, length)| self.plant.legacy_lot(TechId::new(tech), length));
        Schedule::from_lots(&self.plant, steps.collect()).ok()
    }

    /// Why the model's scale makes a solver's claims worthless, if it does.
    pub(crate) fn distrust(&self, makespan: Option<f64>) -> Option<String> {
        let big_m = self.record().layout.big_m;
        scale::distrust(&self.plant, big_m, makespan.unwrap_or(big_m))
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
        Some(self.location.with_file_name(&self.stored.source.as_ref()?.path)).filter(|path| path.is_file())
    }

    fn current_plant(&self) -> Option<Result<Plant, Error>> {
        let source = self.stored.source.as_ref()?;
        let encoding = source.encoding.as_ref().and_then(|label| label.parse().ok());
        Some(Plant::load(self.plant_file()?, &InputOptions { encoding, ..InputOptions::default() }).map(|mut plant| {
            source.preemptive_override.into_iter().for_each(|preemptive| plant.set_preemptive(preemptive));
            plant
        }))
    }

    /// A warning if the plant file is still there and now says something else.
    pub(crate) fn change_warning(&self) -> Option<String> {
        let is_same = self.current_plant()?.is_ok_and(|plant| plant.to_string().lines().eq(&self.record().plant));
        let file = printable_path(&self.plant_file()?);
        (!is_same)
            .then(|| format!("{file} has changed since the model was written; this result is for the plant as it was"))
    }
}

impl Record {
    fn fits(&self, plant: &Plant) -> bool {
        let columns = self.columns.len();
        columns > 0
            && self.known.iter().flatten().all(|&(tech, _)| tech < plant.techs.len())
            && self.layout.fits(columns, plant.techs.len())
            && self.binaries.iter().all(|&column| column < columns)
    }
}
