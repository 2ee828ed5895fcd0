//! From the past to volumes, releases and availability. A rule that the past has broken is lifted, with a caution.

use index_vec::{IndexVec, index_vec};

use super::{Past, Progress, Stage, UNTOUCHED, holdings, stock};
use crate::plant::{Due, Interval, OperationId, OrderId, Plant, Step, StepId};
use crate::wording::some_of;

/// Less of a volume than this share is rounding.
const NOTHING: f64 = 1e-10;
const MOST_NAMED: usize = 8;

/// What is known of an operation.
#[derive(Clone, Default)]
pub struct Record {
    /// After what is done, and after the fixed runs too.
    pub left: f64,
    pub rest: f64,
    pub has_begun: bool,
    pub began_before_start: bool,
    done_at: Option<f64>,
    /// From the start of its first fixed run to the end of its last.
    pub fixed: Option<Interval>,
}

impl Record {
    /// When it ends, if that is settled and known.
    fn end(&self) -> Option<f64> {
        self.fixed.map(|span| span.end).or(self.done_at).filter(|_| self.rest == 0.0)
    }
}

/// The standing plant or its rest, and the cautions.
pub fn lower(written: &Plant, past: &Past, is_rest: bool) -> (Plant, Vec<String>) {
    let (mut plant, now, records) = (written.clone(), past.now.unwrap_or(0.0), records(written, past));
    let mut untied = Vec::new();
    let stages = written.operations().map(|(order, step)| {
        let (stage, is_broken) = stage(written, past, &records, (order, step), is_rest);
        untied.extend(is_broken.then(|| written.operation_name(order, step)));
        stage
    });
    plant.progress = Progress { running: None, stages: stages.collect(), is_rest };
    let mut cautions = lift_windows(&mut plant, &records, now, is_rest);
    cautions.extend(caution(untied, "has waited, or must wait, longer than `within` allows"));
    cautions.extend(stock::settle(&mut plant, &records, now, is_rest));
    plant.rules.available.iter_mut().for_each(|available| *available = available.max(now));
    past.setups.iter().filter(|setup| setup.1 < now).for_each(|&(machine, time)| plant.rules.available[machine] = time);
    if is_rest {
        holdings::fix_machines_and_resources(&mut plant, past);
    }
    (plant, cautions)
}

fn caution(names: Vec<String>, what: &str) -> Option<String> {
    (!names.is_empty()).then(|| format!("{}: {what}", some_of(names.into_iter(), MOST_NAMED)))
}

fn is_after(time: f64, limit: f64) -> bool {
    time > limit + 1e-12 * limit.abs()
}

fn records(plant: &Plant, past: &Past) -> IndexVec<OperationId, Record> {
    let mut records = index_vec![Record::default(); plant.operations().count()];
    for done in &past.done {
        let record = &mut records[plant.operation_at(done.order, done.step)];
        record.has_begun |= done.volume > 0.0;
        record.began_before_start |= done.start.is_some_and(|start| start < 0.0);
        record.done_at = record.done_at.into_iter().chain(done.end).reduce(f64::max);
    }
    let beyond_rounding = |left: f64, whole: f64| if left > NOTHING * whole { left } else { 0.0 };
    for (((order, _), record), done) in plant.operations().zip(&mut records).zip(past.done_volumes(plant)) {
        record.left = beyond_rounding(plant.orders[order].volume - done, plant.orders[order].volume);
        record.rest = record.left;
    }
    for run in &past.fixed {
        let (record, pace) = (&mut records[plant.operation_of(run.order, run.tech)], plant.techs[run.tech].pace);
        let made =
            pace.rate().map_or(record.left, |rate| rate * plant.calendar_of(run.tech).work_between(run.start, run.end));
        // Times are rounded in proportion to their size.
        let rounding = 1e-14 * run.end * pace.rate().unwrap_or(0.0);
        record.rest =
            if record.rest - made > rounding { beyond_rounding(record.rest - made, record.left) } else { 0.0 };
        record.has_begun |= run.is_under_way;
        let span = record.fixed.unwrap_or(Interval { start: run.start, end: run.end });
        record.fixed = Some(Interval { start: span.start.min(run.start), end: span.end.max(run.end) });
    }
    records
}

/// The operation's stage, and whether its `within` is broken.
fn stage(
    plant: &Plant,
    past: &Past,
    records: &IndexVec<OperationId, Record>,
    (order, step): (OrderId, StepId),
    is_rest: bool,
) -> (Stage, bool) {
    let (id, now) = (plant.operation_at(order, step), past.now.unwrap_or(0.0));
    let (own, (earlier, lag)) = (&records[id], plant.links_to(order, step));
    let (earlier, release) = (earlier.iter().map(|&earlier| &records[earlier]), plant.rules.window[order].release);
    // The verifier of the standing plant sees the fixed runs themselves.
    let is_out_of_sight = |record: &&Record| is_rest || record.left == 0.0;
    let ends = earlier
        .clone()
        .filter(is_out_of_sight)
        .filter_map(|record| record.fixed.map(|span| span.end).or(record.done_at));
    let limit = |record: &Record| record.end().map_or(f64::INFINITY, |end| end + lag.within);
    let mut ready = ends.map(|end| end + lag.wait).fold(now.max(release), f64::max);
    let start = own.fixed.map_or(now.max(release), |span| span.start);
    let is_broken = !own.has_begun
        && own.left > 0.0
        && (past.waived.contains(&id) || earlier.clone().any(|record| is_after(start, limit(record))));
    let runs = past.fixed.iter().filter(|run| own.fixed.is_some() && plant.operation_of(run.order, run.tech) == id);
    let mut stage = Stage { left: own.left, has_begun: own.has_begun, ..UNTOUCHED.clone() };
    if !is_rest {
        stage.under_way = runs.filter(|run| run.is_under_way).map(|run| run.tech).collect();
        ready = if stage.under_way.is_empty() { ready } else { now };
    } else if let Some(span) = own.fixed {
        (stage.left, stage.has_begun) = (own.rest, true);
        stage.spent = runs.filter(|_| !plant.preemptive).map(|run| run.tech).collect();
        // It takes its items at its first start, and must not seem to yield before its fixed runs have ended.
        let Step { uses, yields, .. } = &plant.steps[step];
        let tied = earlier.clone().any(|record| record.end().is_some()) && lag.within.is_finite();
        ready = ready.max(if uses.is_empty() && !tied && plant.rules.window[order].at.is_none() {
            0.0
        } else {
            span.start
        });
        ready = ready.max(if yields.is_empty() { 0.0 } else { span.end });
    }
    stage.is_untied = stage.has_begun || is_broken;
    if !stage.is_untied {
        stage.latest_start = earlier.filter(is_out_of_sight).map(limit).fold(f64::INFINITY, f64::min);
    }
    (Stage { ready, ..stage }, is_broken)
}

fn lift_windows(plant: &mut Plant, records: &IndexVec<OperationId, Record>, now: f64, is_rest: bool) -> Vec<String> {
    let (mut overdue, mut displaced) = (Vec::new(), Vec::new());
    for order in plant.orders.indices() {
        let own: Vec<&Record> =
            plant.steps_of(order).iter().map(|&step| &records[plant.operation_at(order, step)]).collect();
        let (first, last, name) = (own[0], own[own.len() - 1], &plant.orders[order].name);
        let (window, due) = (&mut plant.rules.window[order], &mut plant.rules.due[order]);
        let is_open = own.iter().any(|record| record.left > 0.0);
        let end = own.iter().filter_map(|record| record.fixed).map(|span| span.end).fold(now, f64::max);
        if is_open && (is_after(end, window.deadline) || (now > 0.0 && now >= window.deadline)) {
            *due = due.or(Some(Due { time: window.deadline, weight: 1.0 }));
            window.deadline = f64::INFINITY;
            overdue.push(name.to_string());
        }
        let is_missed = |&at: &f64| first.fixed.map_or(is_after(now, at), |span| is_after(span.start, at));
        if !first.has_begun && first.left > 0.0 && window.at.take_if(|at| is_missed(at)).is_some() {
            displaced.push(name.to_string());
        }
        if own.iter().any(|record| record.has_begun) {
            (window.at, window.release) = (None, 0.0);
        } else if is_rest && first.fixed.is_some() {
            window.at = None;
        }
        // The lateness up to the end of its fixed runs is theirs.
        if let (Some(due), Some(span)) = (due.as_mut().filter(|_| is_rest), last.fixed) {
            due.time = due.time.max(span.end);
        }
    }
    let overdue = caution(overdue, "the deadline can no longer be kept, so it counts as a due date");
    overdue.into_iter().chain(caution(displaced, "can no longer start at the time given with `at`")).collect()
}
