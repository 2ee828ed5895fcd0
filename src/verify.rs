//! Schedules that come from outside: verified as they stand, or read as a start for a search.

use std::path::Path;

use crate::analysis::conflicts::Conflicts;
use crate::input::{self, InputOptions, TextFile};
use crate::limit::Limit;
use crate::plant::{OrderId, TechId};
use crate::proof::{self, Evidence};
use crate::report::{Baseline, Report};
use crate::schedule::{self, Run, Schedule, Tolerance};
use crate::wording::{count, number};
use crate::{Error, Plant, bound};

const THREE_DECIMALS: f64 = 1e-3;
const TWO_DECIMALS: f64 = 1e-2;
const DEFAULT_SHARE: f64 = 0.01;
const LARGEST_SHARE: f64 = 0.25;

/// Verifies a JSON or CSV schedule as it stands, and repairs nothing.
///
/// `tolerance` is how far a time may be off. The default suits times typed with three decimals.
pub fn verify(
    plant: &Plant,
    path: impl AsRef<Path>,
    tolerance: Option<f64>,
    options: &InputOptions,
) -> Result<Report, Error> {
    if tolerance.is_some_and(|tolerance| !(tolerance.is_finite() && tolerance >= 0.0)) {
        return Err(Error::Options("--tolerance must be a number that is not negative".into()));
    }
    let file = TextFile::read(path.as_ref(), options)?;
    let runs = input::schedule::runs(plant, &file)?;
    let used = tolerance.map_or(by_default(THREE_DECIMALS, &runs), |time| Tolerance::new(time, LARGEST_SHARE));
    let schedule = Schedule::verify(plant, runs.clone(), used).map_err(|violations| {
        let mut summary = format!(
            "{} is not a valid schedule of {}; it has {}",
            file.name,
            plant.name,
            count(violations.len(), "violation")
        );
        let coarse = Tolerance::new(by_default(TWO_DECIMALS, &runs).time, LARGEST_SHARE);
        if tolerance.is_none() && Schedule::verify(plant, runs.clone(), coarse).is_ok() {
            summary += &format!(" (if its times are rounded, --tolerance {} accepts it)", number(coarse.time));
        }
        Error::Invalid { summary, violations }
    })?;
    let mut evidence = Evidence::new(bound::quick(plant, &Conflicts::new(plant), Limit::default()));
    evidence.tolerance = Some(used.time);
    evidence.warnings.extend(file.note);
    let verdict = proof::judge(plant, &schedule, evidence);
    Ok(Report::new(plant.clone(), schedule, verdict))
}

fn by_default(time: f64, runs: &[Run]) -> Tolerance {
    Tolerance::new(time.min(schedule::makespan(runs) / 100.0), DEFAULT_SHARE)
}

/// A run of an earlier schedule whose order the plant still has.
#[derive(Debug, Clone, Copy)]
pub struct Kept {
    pub order: OrderId,
    /// `None` if it is gone, or makes another product now.
    pub tech: Option<TechId>,
    pub start: f64,
    pub end: f64,
}

/// A schedule that was made for this plant, or for the plant as it once was.
#[derive(Debug, Clone)]
pub struct Earlier {
    /// By start.
    pub runs: Vec<Kept>,
    /// Those runs, if they are valid within the default tolerance.
    pub schedule: Option<Schedule>,
    pub baseline: Baseline,
    pub warnings: Vec<String>,
}

impl Earlier {
    pub fn load(plant: &Plant, path: &Path, options: &InputOptions) -> Result<Self, Error> {
        let file = TextFile::read(path, options)?;
        let rows = input::schedule::listed(plant, &file, true)?;
        let keep = |row: &input::schedule::Listed| {
            let order = row.order?;
            let tech = row.tech.filter(|tech| plant.techs_of(order).contains(tech));
            Some(Kept { order, tech, start: row.start, end: row.end })
        };
        let mut runs: Vec<Kept> = rows.iter().filter_map(keep).collect();
        let whole = |&Kept { order, tech, start, end }: &Kept| Some(Run { order, tech: tech?, start, end });
        let whole: Option<Vec<Run>> = runs.iter().map(whole).collect();
        let schedule =
            whole.and_then(|runs| Schedule::verify(plant, runs.clone(), by_default(THREE_DECIMALS, &runs)).ok());
        runs.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.end.total_cmp(&b.end)));
        let figures = schedule.as_ref().map(Schedule::figures);
        let baseline = Baseline { name: file.name, figures, dropped: rows.len() - runs.len() };
        Ok(Self { runs, schedule, baseline, warnings: file.note.into_iter().collect() })
    }
}
