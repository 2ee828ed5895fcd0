//! Small sets of operations that clash, found by label setting over their sequences.

use super::limits::Limits;
use super::{Reason, names};
use crate::exact::labels::{self, Enforced};
use crate::limit::Limit;
use crate::problem::{Feature, Mode, OperationId, Problem};
use crate::schedule::Lot;
use crate::schedule::timing::Timer;

#[derive(Clone, Copy)]
pub(super) struct Depth {
    largest_set: usize,
    /// In steps of the exact search, for all sets together.
    work: u64,
}

impl Depth {
    pub const BRIEF: Self = Self { largest_set: 9, work: 600_000 };
    pub const THOROUGH: Self = Self { largest_set: 16, work: 60_000_000 };
}

pub(super) fn reason<'a>(problem: &'a Problem<'a>, depth: Depth, limit: Limit<'_>) -> Option<Reason> {
    let is_forbidding = problem.has(Feature::ForbiddenChangeovers);
    if !problem.has(Feature::Deadlines) && !is_forbidding {
        return None;
    }
    let mut work_left = depth.work;
    let is_clash =
        |set: &Vec<OperationId>| work_left > 0 && labels::clash(problem, set, Enforced::ALL, &mut work_left, limit);
    let mut set = suspects(problem, depth.largest_set).into_iter().find(is_clash)?;
    work_left = depth.work;
    let mut clash = |set: &[OperationId], enforced| labels::clash(problem, set, enforced, &mut work_left, limit);
    let is_deadline = problem.has(Feature::Deadlines) && !clash(&set, Enforced { deadlines: false, ..Enforced::ALL });
    let enforced = Enforced { deadlines: is_deadline, ..Enforced::ALL };
    for operation in set.clone() {
        let others: Vec<OperationId> = set.iter().copied().filter(|&other| other != operation).collect();
        if clash(&others, enforced) {
            set = others;
        }
    }
    let limits = Limits::on(problem, &set);
    let cause = if is_deadline && limits.has_pins() {
        format!("no sequence of them keeps {}", limits.text())
    } else if is_deadline {
        let needs_lengths = !clash(&set, Enforced { lengths: false, ..enforced });
        let condition = if needs_lengths { ", with no run interrupted" } else { "" };
        format!("no sequence of them ends each by its deadline{}{condition}", limits.beyond_own_deadlines())
    } else if is_forbidding {
        "forbidden changeovers leave no sequence in which all of them are made".into()
    } else {
        "no sequence of them fits between the stops".into()
    };
    let advice = if is_deadline { limits.advice() } else { Vec::new() };
    Some(Reason { text: format!("{}: {cause}", names(problem, &set)), advice })
}

/// The whole of a small problem. Else, each operation that a greedy schedule cannot place, with those just before it.
fn suspects(problem: &Problem<'_>, size: usize) -> Vec<Vec<OperationId>> {
    const MOST_SUSPECTS: usize = 100;
    let mut needed: Vec<OperationId> = problem.needed().collect();
    if needed.len() <= size {
        return vec![needed];
    }
    needed.sort_by(|&a, &b| problem.operations[a].latest_end.total_cmp(&problem.operations[b].latest_end));
    let (mut timer, mut placed, mut suspects) = (Timer::new(problem), Vec::<Lot>::new(), Vec::new());
    for id in needed {
        let operation = &problem.operations[id];
        let lot =
            |mode: &Mode| Lot { operation: id, tech: mode.tech, work: mode.lot_work(labels::sure_share(operation)) };
        let runs = operation.modes.iter().map(lot).map(|lot| (lot, timer.place(lot)));
        let latest = problem.precision.surely_missed_after(operation.latest_end).min(f64::MAX);
        if let Some((lot, run)) = runs.filter(|(_, run)| run.end <= latest).min_by(|a, b| a.1.end.total_cmp(&b.1.end)) {
            timer.record(run);
            placed.push(lot);
        } else if suspects.len() < MOST_SUSPECTS {
            let held = || operation.modes.iter().flat_map(|mode| problem.techs[mode.tech].machines);
            let is_rival = |lot: &&Lot| held().any(|&machine| problem.machines[machine].slot(lot.tech).is_some());
            let rivals = placed.iter().rev().take(100 * size).filter(is_rival).map(|lot| lot.operation);
            suspects.push([id].into_iter().chain(rivals).take(size).collect());
        }
    }
    suspects
}
