//! The way from a map back to its plant file.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::folder_of;
use crate::input::InputOptions;
use crate::{Error, Objective, Plant};

/// How to read the plant file again.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Source {
    /// From the map's folder.
    path: String,
    encoding: Option<String>,
    preemptive_override: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    minimise_override: Option<Vec<String>>,
}

/// A plant may be a folder, but a stream cannot be read again.
fn is_stored(path: &Path) -> bool {
    path.is_file() || path.is_dir()
}

impl Source {
    /// `location` is the map's.
    pub fn new(plant: &Plant, location: &Path) -> Option<Self> {
        let file = plant.files().first().filter(|file| is_stored(file) && !plant.origin.is_moved_on)?;
        let file = if file.file_name().is_some() { file.clone() } else { file.canonicalize().ok()? };
        let folder =
            pathdiff::diff_paths(folder_of(&file).canonicalize().ok()?, folder_of(location).canonicalize().ok()?)?;
        let names = |ranked: &Vec<Objective>| ranked.iter().map(Objective::to_string).collect();
        Some(Self {
            path: folder.join(file.file_name()?).to_str()?.into(),
            encoding: plant.origin.encoding.clone(),
            preemptive_override: plant.origin.preemptive_override,
            minimise_override: plant.origin.minimise_override.as_ref().map(names),
        })
    }

    /// The plant file, if it is still there.
    pub fn file(&self, location: &Path) -> Option<PathBuf> {
        Some(location.with_file_name(&self.path)).filter(|path| is_stored(path))
    }

    /// The plant as `file` now has it, with the overrides that it was given then.
    pub fn load(&self, file: &Path) -> Result<Plant, Error> {
        let encoding = self.encoding.as_ref().and_then(|label| label.parse().ok());
        // The limits may have been raised when the model was written.
        let (max_technologies, max_setups) = (usize::MAX, usize::MAX);
        let mut plant =
            Plant::load(file, &InputOptions { encoding, max_technologies, max_setups, ..InputOptions::default() })?;
        if let Some(preemptive) = self.preemptive_override {
            plant.set_preemptive(preemptive);
        }
        if let Some(names) = &self.minimise_override {
            plant.set_objectives(&names.iter().map(|name| name.parse()).collect::<Result<Vec<_>, _>>()?);
        }
        Ok(plant)
    }
}
