//! Finding a solution's map.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Fingerprint, ModelMap, folder_of};
use crate::input::{InputOptions, TextFile};
use crate::wording::printable_path;
use crate::{Error, Solution};

impl ModelMap {
    /// Looks beside the solution's file, then in the current folder, for the map of its model.
    ///
    /// The fingerprint in the solution decides. Without one, the file's name and size do.
    pub fn find(solution: &Solution, options: &InputOptions) -> Result<Self, Error> {
        let mut paths = maps_in(folder_of(&solution.path));
        if folder_of(&solution.path).canonicalize().ok() != Path::new(".").canonicalize().ok() {
            paths.extend(maps_in(Path::new(".")));
        }
        paths.sort_by_key(|path| !is_named_like(path, &solution.path));
        match solution.fingerprint() {
            Some(fingerprint) => by_fingerprint(solution, &fingerprint, &paths, options),
            None => by_resemblance(solution, &paths, options),
        }
    }
}

fn maps_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut paths: Vec<PathBuf> = entries
        .filter(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            (name.ends_with(".map") || name.ends_with(".map.gz")) && path.is_file()
        })
        .map(|path| path.strip_prefix(".").map_or(path.clone(), Path::to_path_buf))
        .collect();
    paths.sort();
    paths
}

/// `plant.mps.gz.map` goes with `plant.sol`, `plant.mps.sol` and `plant.highs.sol.gz`.
fn is_named_like(map: &Path, solution: &Path) -> bool {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let map = name(map);
    let stem = [".gz", ".map", ".gz", ".mps", ".lp"]
        .iter()
        .fold(map.as_str(), |name, ending| name.strip_suffix(ending).unwrap_or(name));
    name(solution).strip_prefix(stem).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn by_fingerprint(
    solution: &Solution,
    wanted: &Fingerprint,
    paths: &[PathBuf],
    options: &InputOptions,
) -> Result<ModelMap, Error> {
    #[derive(Deserialize)]
    struct Head {
        fingerprint: Fingerprint,
    }

    let head = |path: &Path| serde_json::from_str::<Head>(&TextFile::read(path, options).ok()?.text).ok();
    if let Some(path) = paths.iter().find(|path| head(path).is_some_and(|head| head.fingerprint.matches(wanted))) {
        return ModelMap::load(path, options);
    }
    match paths.iter().find(|path| is_named_like(path, &solution.path)) {
        Some(namesake) => {
            Err(solution.of_another_model(&ModelMap::load(namesake, options)?, "their fingerprints differ"))
        }
        None if paths.is_empty() => Err(no_map(solution)),
        None => Err(Error::Map(format!(
            "{} is the solution of another or an earlier model: no map beside it or in the current folder has its \
             fingerprint {wanted}; solve the current model again, or name the map with --map",
            solution.name()
        ))),
    }
}

fn by_resemblance(solution: &Solution, paths: &[PathBuf], options: &InputOptions) -> Result<ModelMap, Error> {
    let namesakes = paths.iter().take_while(|path| is_named_like(path, &solution.path)).count();
    let mut maps: Vec<ModelMap> = match &paths[..namesakes] {
        [] => paths.iter().filter_map(|path| ModelMap::load(path, options).ok()).collect(),
        namesakes => {
            // Those beside the solution come first, and win.
            let nearest = namesakes.iter().filter(|path| path.parent() == namesakes[0].parent());
            nearest.map(|path| ModelMap::load(path, options)).collect::<Result<_, _>>()?
        }
    };
    if maps.iter().any(|map| solution.column_values(map).is_ok()) {
        maps.retain(|map| solution.column_values(map).is_ok());
    }
    if maps.iter().any(|map| map.fingerprint() != maps[0].fingerprint()) {
        let names: Vec<String> = maps.iter().take(5).map(|map| printable_path(&map.location)).collect();
        return Err(solution.verdict_without_map().unwrap_or_else(|| {
            Error::Map(format!(
                "{} does not say which model it solves; choose among {} with --map",
                solution.name(),
                names.join(", ")
            ))
        }));
    }
    maps.into_iter().next().ok_or_else(|| no_map(solution))
}

fn no_map(solution: &Solution) -> Error {
    solution.verdict_without_map().unwrap_or_else(|| {
        Error::Map(format!(
            "found no map for {}, beside it or in the current folder; `emit` writes MODEL.map beside the model, and --map names it",
            solution.name()
        ))
    })
}
