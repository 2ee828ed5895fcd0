//! Schedules that come from outside: verified as they stand, or read as a start for a search.

use std::path::Path;

use crate::input::InputOptions;
use crate::input::schedule::{Listed, Listing, Rounding, UnknownNames};
use crate::limit::Limit;
use crate::plant::{EarlierPlan, PlannedRun};
use crate::problem::Problem;
use crate::proof::{self, Evidence};
use crate::report::{Baseline, Report};
use crate::schedule::{self, Run, Schedule, Tolerance};
use crate::search::EarlierRun;
use crate::wording::{count, number};
use crate::{Error, Plant, bound, library};

const THREE_DECIMALS: f64 = 1e-3;
const TWO_DECIMALS: f64 = 1e-2;
/// In seconds. Two dates rounded to the minute are off by less, and a slip of a whole minute is no rounding.
const UNDER_A_MINUTE: f64 = 59.9;
/// The most of a volume that the tolerance may excuse.
const DEFAULT_SHARE: f64 = 0.01;
const RETIME: &str =
    "note: after moving runs by hand, `schedgen retime` works out their ends and pushes on what follows";
const LARGEST_SHARE: f64 = 0.25;

/// Verifies a schedule in JSON, CSV or a workbook as it stands, and repairs nothing.
///
/// `tolerance` is how far a time may be off. The default suits numbers typed with three decimals and dates
/// typed to the minute, and never excuses a whole setup, run, wait or stop.
pub fn verify(
    plant: &Plant,
    path: impl AsRef<Path>,
    tolerance: Option<f64>,
    options: &InputOptions,
) -> Result<Report, Error> {
    verify_listing(plant, &Listing::read(plant.written(), path.as_ref(), UnknownNames::Refuse, options)?, tolerance)
}

/// As [`verify`], for runs in memory.
pub fn verify_runs(plant: &Plant, runs: &[library::Run], tolerance: Option<f64>) -> Result<Report, Error> {
    verify_listing(plant, &library::listing_of(plant.written(), runs, UnknownNames::Refuse)?, tolerance)
}

pub fn verify_listing(plant: &Plant, listing: &Listing, tolerance: Option<f64>) -> Result<Report, Error> {
    if tolerance.is_some_and(|tolerance| !(tolerance.is_finite() && tolerance >= 0.0)) {
        return Err(Error::Options("--tolerance must be a number that is not negative".into()));
    }
    let rest = standing_for(plant, listing)?;
    let plant = &*rest.standing();
    let runs: Vec<Run> = listing.rows.iter().filter_map(Listed::run).collect();
    let given = tolerance.map(|time| Tolerance::new(time, LARGEST_SHARE));
    let used = given.unwrap_or_else(|| default_tolerance(plant, &runs, listing.rounding));
    let mut warnings = [listing.warnings.clone(), listing.contradictions(plant, used.time)].concat();
    let schedule =
        Schedule::verify_with_setups(plant, runs.clone(), &listing.setup_starts, used).map_err(|mut violations| {
            let (name, faults) = (&listing.name, count(violations.len(), "violation"));
            let hint = given.is_none().then(|| rounding_hint(plant, runs, listing)).flatten().unwrap_or_default();
            let summary = format!("{name} is not a valid schedule of {}; it has {faults}{hint}", plant.name);
            // They may be the cause.
            violations.extend(warnings.iter().map(|warning| format!("note: {warning}")));
            violations.extend(
                (!listing.edited_runs(plant).is_empty() || !listing.contradictions(plant, used.time).is_empty())
                    .then(|| RETIME.into()),
            );
            Error::Invalid { summary, violations }
        })?;
    warnings.extend(listing.false_totals(schedule.figures(), used.time));
    // A tolerance that the runs do not need explains nothing.
    let is_exact = Schedule::violations_in_order(plant, &schedule.runs().raw, Tolerance::STRICT).is_empty();
    Ok(report_on(&rest, schedule, (!is_exact).then_some(used.time), warnings))
}

/// The plant with the past that the schedule stores, if it stores any.
pub fn standing_for(plant: &Plant, listing: &Listing) -> Result<Plant, Error> {
    if listing.has_past() { plant.as_stored_in(listing) } else { Ok(plant.clone()) }
}

/// `schedule` is of the standing plant. No schedule of that has less than one of its rest.
pub fn report_on(rest: &Plant, schedule: Schedule, tolerance: Option<f64>, warnings: Vec<String>) -> Report {
    let (bounds, standing) = (bound::quick(&Problem::new(rest, 1), Limit::default()), rest.standing().into_owned());
    let verdict = proof::judge(&standing, &schedule, Evidence { tolerance, warnings, ..Evidence::new(bounds) });
    Report::new(standing, schedule, verdict)
}

/// What the way in which the times are written explains.
fn default_tolerance(plant: &Plant, runs: &[Run], rounding: Rounding) -> Tolerance {
    let is_to_the_minute = rounding.has_whole_minutes && !rounding.has_seconds;
    let seconds = if is_to_the_minute { UNDER_A_MINUTE } else { 1.0 };
    let of_dates = if rounding.has_dates { in_units(plant, seconds) } else { 0.0 };
    let of_numbers = if rounding.has_numbers { small_beside(THREE_DECIMALS, plant, runs) } else { 0.0 };
    let share = if is_to_the_minute { LARGEST_SHARE } else { DEFAULT_SHARE };
    Tolerance::new(of_dates.max(of_numbers), share).excusing_nothing_whole()
}

fn in_units(plant: &Plant, seconds: f64) -> f64 {
    plant.epoch.as_ref().map_or(0.0, |epoch| seconds / epoch.unit().seconds())
}

/// Where all times are tiny, a fixed tolerance would pass anything.
fn small_beside(time: f64, plant: &Plant, runs: &[Run]) -> f64 {
    time.min((schedule::makespan(runs) - plant.openings().0).max(0.0) / 100.0)
}

/// Names the tolerance that accepts the runs, if coarser rounding explains all their faults.
fn rounding_hint(plant: &Plant, runs: Vec<Run>, listing: &Listing) -> Option<String> {
    let time = if listing.rounding.has_dates {
        in_units(plant, UNDER_A_MINUTE)
    } else {
        small_beside(TWO_DECIMALS, plant, &runs)
    };
    let tolerance = Tolerance::new(time, LARGEST_SHARE).excusing_nothing_whole();
    Schedule::verify_with_setups(plant, runs, &listing.setup_starts, tolerance).ok()?;
    Some(format!(" (if its times are rounded, --tolerance {} accepts it)", number(time)))
}

/// A schedule that was made for this plant, or for the plant as it once was.
#[derive(Debug, Clone)]
pub struct Earlier {
    /// By start.
    pub runs: Vec<EarlierRun>,
    /// Those runs, if they are valid within the default tolerance.
    pub schedule: Option<Schedule>,
    pub baseline: Baseline,
    pub warnings: Vec<String>,
}

impl Earlier {
    pub fn load(plant: &Plant, path: &Path, options: &InputOptions) -> Result<Self, Error> {
        Self::of_listing(plant, Listing::read(plant.written(), path, UnknownNames::Skip, options)?)
    }

    pub fn of_listing(plant: &Plant, listing: Listing) -> Result<Self, Error> {
        let keep = |row: &Listed| {
            let order = row.order?;
            let tech = row.tech.filter(|tech| plant.techs_of(order).contains(tech));
            Some(EarlierRun { order, tech, start: row.start, end: row.end })
        };
        let mut runs: Vec<EarlierRun> = listing.rows.iter().filter_map(keep).collect();
        let whole = |&EarlierRun { order, tech, start, end }: &EarlierRun| Some(Run { order, tech: tech?, start, end });
        let whole: Option<Vec<Run>> = runs.iter().map(whole).collect();
        let tolerance = default_tolerance(plant, whole.as_deref().unwrap_or_default(), listing.rounding);
        let schedule =
            whole.and_then(|runs| Schedule::verify_with_setups(plant, runs, &listing.setup_starts, tolerance).ok());
        runs.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.end.total_cmp(&b.end)));
        // In the schedule of a plant that has changed, volumes and pauses are bound to be out of date.
        let contradictions = schedule.iter().flat_map(|_| listing.contradictions(plant, tolerance.time));
        let warnings = listing.warnings.iter().cloned().chain(contradictions).collect();
        let (figures, dropped) = (schedule.as_ref().map(Schedule::figures), listing.rows.len() - runs.len());
        let history = listing.history(plant.written())?;
        let planned = history.runs.iter().filter_map(|run| {
            let (order, step, start) = (run.order?, run.step?, run.start?);
            let tech = run.tech.filter(|&tech| plant.techs[tech].step == step);
            Some(PlannedRun { order, step, tech, start, work: 0.0, is_fixed: false, is_set_up: false })
        });
        let plan = EarlierPlan { runs: planned.collect(), ..super::replan::earlier_plan(plant, &history, f64::MIN) };
        Ok(Self { runs, schedule, baseline: Baseline { name: listing.name, figures, dropped, plan }, warnings })
    }
}
