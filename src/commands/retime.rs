//! Working out the times of a schedule that was edited by hand.

use std::path::Path;

use super::replan::{pinned, without_limits};
use super::verify::{report_on, standing_for};
use crate::input::schedule::{Listing, UnknownNames};
use crate::plant::{FixedRun, Past};
use crate::schedule::serial::{Activity, Pin, in_order_of_starts, producers_first};
use crate::schedule::{Lot, Run, Schedule, SetupStart, Tolerance, lengths};
use crate::wording::count;
use crate::{Error, InputOptions, Plant, Report};

/// Keeps each run's technology and each machine's sequence, by the starts given. Works out the ends, starts no run
/// earlier than given, and pushes on what follows. A changed machine counts where it names one technology.
pub fn retime(plant: &Plant, path: impl AsRef<Path>, options: &InputOptions) -> Result<Report, Error> {
    let mut listing = Listing::read(plant.written(), path.as_ref(), UnknownNames::Refuse, options)?;
    let mut warnings = listing.follow_machines(plant.written());
    warnings.extend(listing.warnings.iter().cloned());
    let rest = standing_for(plant, &listing)?;
    let standing = rest.standing();
    let invalid = |violations: Vec<String>| {
        let summary = format!(
            "{} cannot be timed in its sequence; that leaves {}",
            listing.name,
            count(violations.len(), "violation")
        );
        Error::Invalid { summary, violations }
    };
    let history = listing.history(plant.written())?;
    let rows = history.runs.iter().filter_map(|row| {
        Some((Run { order: row.order?, tech: row.tech?, start: row.start?, end: row.end? }, row.volume))
    });
    let (mut given, mut strangers): (Vec<(Run, Option<f64>)>, Vec<_>) = rows.partition(|(run, _)| {
        standing.choices_at(run.order, standing.techs[run.tech].step).any(|tech| tech == run.tech)
            && standing.techs_of(run.order).contains(&run.tech)
    });
    strangers.retain(|(run, _)| {
        !standing.techs_of(run.order).contains(&run.tech)
            || !standing.is_finished(run.order, standing.techs[run.tech].step)
    });
    if !strangers.is_empty() {
        let describe = |(run, _): (Run, _)| {
            format!("{} cannot run on {}", standing.orders[run.order].name, standing.techs[run.tech].name)
        };
        return Err(invalid(strangers.into_iter().map(describe).collect()));
    }
    // Of two runs with the same start, the one that was moved there by hand goes first.
    let edited = listing.edited_runs(plant.written());
    given.sort_by(|a, b| {
        a.0.start
            .total_cmp(&b.0.start)
            .then(edited.contains(&(b.0.order, b.0.tech)).cmp(&edited.contains(&(a.0.order, a.0.tech))))
    });
    let (runs, setups) = timed(&standing, &given, &listing.setup_starts).map_err(invalid)?;
    let rest = match rest.past().filter(|_| listing.has_past()) {
        Some(past) => {
            let again = |own: &FixedRun| {
                let run = runs.iter().find(|run| (run.order, run.tech) == (own.order, own.tech))?;
                Some(FixedRun { start: run.start, end: run.end, ..*own })
            };
            let mut past =
                Past { fixed: past.fixed.iter().filter_map(again).collect(), waived: Vec::new(), ..past.clone() };
            past.waived = super::replan::overdue(&rest.to_written().with_past(past.clone(), None), &runs)
                .into_iter()
                .map(|(id, _)| id)
                .collect();
            rest.to_written().with_past(past, None)
        }
        None => rest.clone(),
    };
    let schedule =
        Schedule::verify_with_setups(&rest.standing(), runs.clone(), &setups, Tolerance::STRICT).map_err(invalid)?;
    let pushed = given.iter().filter(|(old, _)| {
        !runs.iter().any(|run| {
            (run.order, run.tech) == (old.order, old.tech) && run.start <= old.start + 1e-6 * old.start.abs()
        })
    });
    warnings.extend(
        Some(pushed.count())
            .filter(|&pushed| pushed > 0)
            .map(|pushed| format!("{} had to start later than given", count(pushed, "run"))),
    );
    Ok(report_on(&rest, schedule, None, warnings))
}

/// `given` are by start, each with its volume if the file has one.
fn timed(
    plant: &Plant,
    given: &[(Run, Option<f64>)],
    setups: &[SetupStart],
) -> Result<(Vec<Run>, Vec<SetupStart>), Vec<String>> {
    let problem = without_limits(plant);
    let lot = |&(run, volume): &(Run, Option<f64>)| {
        let by_volume = volume.zip(plant.techs[run.tech].pace.rate()).map(|(volume, rate)| volume / rate);
        Lot {
            operation: plant.operation_of(run.order, run.tech),
            tech: run.tech,
            work: by_volume.unwrap_or_else(|| run.work(plant)),
        }
    };
    let mut lots: Vec<Lot> = given.iter().map(lot).collect();
    let as_given = lots.clone();
    lengths::fit_volumes(&problem, &mut lots);
    for (position, (run, _)) in given.iter().enumerate() {
        let Some(least) = plant.least_work_under_way(run.order, run.tech) else { continue };
        let own: Vec<usize> =
            (0..lots.len()).filter(|&other| lots[other].operation == lots[position].operation).collect();
        let share = |&other: &usize| as_given[other].work / problem.mode(lots[other].operation, lots[other].tech).work;
        let sum: f64 = own.iter().map(share).sum();
        // The rest of a run that is under way has no minimum.
        if least > 0.0 {
            lots[position].work = least;
        } else if sum > 0.0 {
            for other in own {
                let least = if plant.is_under_way(run.order, lots[other].tech) {
                    0.0
                } else {
                    problem.mode(lots[other].operation, lots[other].tech).min_work
                };
                lots[other].work = (as_given[other].work / sum).max(least);
            }
        }
    }
    let order = in_sequence(plant, given, &lots, &producers_first(&problem, &lots))?;
    let (lots, starts): (Vec<Lot>, Vec<f64>) = order.iter().map(|&index| (lots[index], given[index].0.start)).unzip();
    let list = match starts.is_sorted() {
        true => in_order_of_starts(&problem, &lots, &starts, setups),
        false => lots.into_iter().map(Activity::Run).collect(),
    };
    let pin = |&index: &usize| Pin {
        not_before: given[index].0.start,
        is_under_way: plant.is_under_way(given[index].0.order, given[index].0.tech),
    };
    let mut serial = pinned(&problem, &list, order.iter().map(pin));
    serial.time(&list, 0, |_, _| true);
    let spans =
        list.iter().zip(serial.timed()).filter(|(activity, _)| activity.lot().is_some()).map(|(_, (span, _))| span);
    let runs = order.iter().zip(spans).map(|(&index, span)| Run { start: span.start, end: span.end, ..given[index].0 });
    Ok((runs.collect(), serial.setup_starts().to_vec()))
}

/// The positions of the lots in an order that keeps each machine's sequence and every link, and otherwise `wanted`.
fn in_sequence(
    plant: &Plant,
    given: &[(Run, Option<f64>)],
    lots: &[Lot],
    wanted: &[Lot],
) -> Result<Vec<usize>, Vec<String>> {
    let (mut waiting, mut listed): (Vec<usize>, Vec<usize>) = (Vec::new(), Vec::new());
    for lot in wanted {
        waiting.extend((0..lots.len()).find(|index| lots[*index] == *lot && !waiting.contains(index)));
    }
    let links: Vec<_> = given.iter().map(|(run, _)| plant.links_to(run.order, plant.techs[run.tech].step).0).collect();
    let holds_back = |other: usize, own: usize| {
        let shares = || {
            plant.techs[lots[own].tech]
                .machines
                .iter()
                .any(|machine| plant.techs[lots[other].tech].machines.contains(machine))
        };
        (other < own && shares()) || links[own].contains(&lots[other].operation)
    };
    while let Some(next) = waiting.iter().position(|&own| !waiting.iter().any(|&other| holds_back(other, own))) {
        listed.push(waiting.remove(next));
    }
    let Some(&first) = waiting.iter().min() else { return Ok(listed) };
    let name = |index: usize| plant.operation_name(given[index].0.order, plant.techs[lots[index].tech].step);
    let awaited = waiting.iter().find(|&&other| holds_back(other, first)).map(|&other| name(other)).unwrap_or_default();
    Err(vec![format!(
        "{} comes after {awaited}, but the machines' sequences put it first; move one of the two",
        name(first)
    )])
}
