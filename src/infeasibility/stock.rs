//! Items of which there is too little, in all or in time.

use index_vec::{IndexVec, index_vec};

use super::limits::Limits;
use super::{ROUNDING, Reason, names};
use crate::plant::{Item, ItemId};
use crate::problem::{Feature, Operation, OperationId, Problem};
use crate::wording::{distinct_numbers, number};

type Flows = IndexVec<ItemId, Vec<(OperationId, f64)>>;

fn by_item(problem: &Problem<'_>, flows: fn(&Operation) -> &Vec<(ItemId, f64)>) -> Flows {
    let mut all: Flows = index_vec![Vec::new(); problem.items.len()];
    for (id, operation) in problem.operations.iter_enumerated() {
        flows(operation).iter().for_each(|&(item, quantity)| all[item].push((id, quantity)));
    }
    all
}

fn exceeds(used: f64, supplied: f64) -> bool {
    used * (1.0 - ROUNDING) > supplied
}

fn received_by(item: &Item, time: f64) -> f64 {
    item.stock + item.receipts.iter().filter(|receipt| receipt.time <= time).map(|it| it.quantity).sum::<f64>()
}

/// Items of which more is used than there ever is. The orders that are wanted last go short.
pub(super) fn shortfalls(problem: &Problem<'_>) -> Vec<Reason> {
    let (plant, yielded) = (problem.plant(), problem.totals(|operation| &operation.yields));
    let wanted_by = |id: OperationId| {
        let order = problem.operations[id].order;
        plant.rules.due[order].map_or(f64::INFINITY, |due| due.time).min(latest_start(&problem.operations[id]))
    };
    let reason = |(item, mut users): (ItemId, Vec<(OperationId, f64)>)| {
        let supplied = received_by(&problem.items[item], f64::INFINITY) + yielded[item];
        users.sort_by(|a, b| wanted_by(a.0).total_cmp(&wanted_by(b.0)));
        let (mut served, mut short) = (0.0, Vec::new());
        for &(id, quantity) in &users {
            if exceeds(served + quantity, supplied) { short.push(id) } else { served += quantity }
        }
        (!short.is_empty()).then(|| {
            let used: f64 = users.iter().map(|&(_, quantity)| quantity).sum();
            let (missing, (used, supplied)) = (number(used - supplied), distinct_numbers(used, supplied));
            Reason::plain(format!(
                "{} is short by {missing}: the orders use {used}, and there is {supplied} in all; \
                 with the most urgent served first, too little is left for {}",
                problem.items[item].name,
                names(problem, &short)
            ))
        })
    };
    by_item(problem, |operation| &operation.uses).into_iter_enumerated().filter_map(reason).collect()
}

/// Operations that can never start, as what they use is yielded only by themselves or by work that waits for them.
pub(super) fn deadlocks(problem: &Problem<'_>) -> Vec<Reason> {
    if !problem.has(Feature::Stock) {
        return Vec::new();
    }
    let mut most: IndexVec<ItemId, f64> = problem.items.iter().map(|item| received_by(item, f64::INFINITY)).collect();
    let mut is_made: IndexVec<OperationId, bool> = problem.operations.iter().map(|it| !it.is_needed).collect();
    let mut waiting = problem.by_precedence.clone();
    waiting.retain(|&id| !is_made[id]);
    loop {
        let (before, mut starved) = (waiting.len(), Vec::new());
        waiting.retain(|&id| {
            let operation = &problem.operations[id];
            if operation.predecessors.iter().all(|&earlier| is_made[earlier]) {
                let lack = operation.uses.iter().find(|&&(item, quantity)| exceeds(quantity, most[item]));
                starved.extend(lack.map(|&lack| (id, lack)));
                is_made[id] = lack.is_none();
            }
            operation.yields.iter().filter(|_| is_made[id]).for_each(|&(item, quantity)| most[item] += quantity);
            !is_made[id]
        });
        if waiting.len() == before {
            let reason = |(id, (item, quantity)): (OperationId, (ItemId, f64))| {
                let (name, (quantity, most)) = (problem.name_of(id), distinct_numbers(quantity, most[item]));
                Reason::plain(format!(
                    "{name} uses {quantity} of {}, but at most {most} can be there: the work that yields the rest cannot start first",
                    problem.items[item].name
                ))
            };
            return starved.into_iter().map(reason).collect();
        }
    }
}

fn latest_start(operation: &Operation) -> f64 {
    operation.latest_start.min(operation.latest_end - operation.least_length())
}

/// Items of which too little can be there when deadlines and fixed starts need it.
pub(super) fn too_late(problem: &Problem<'_>) -> Vec<Reason> {
    let (operations, makers) = (&problem.operations, by_item(problem, |operation| &operation.yields));
    let reason = |(id, mut users): (ItemId, Vec<(OperationId, f64)>)| {
        let item = &problem.items[id];
        let start = |user: OperationId| latest_start(&operations[user]);
        users.retain(|&(user, _)| start(user).is_finite());
        users.sort_by(|a, b| start(a.0).total_cmp(&start(b.0)));
        let yields = makers[id].iter().map(|&(maker, quantity)| (operations[maker].earliest_finish, quantity));
        let mut arrivals: Vec<_> = item.receipts.iter().map(|it| (it.time, it.quantity)).chain(yields).collect();
        arrivals.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut used, mut supplied) = (0.0, item.stock);
        let last = users.iter().position(|&(user, quantity)| {
            let limit = problem.precision.surely_missed_after(start(user)) + ROUNDING * operations[user].least_length();
            while let Some((_, arrived)) = arrivals.pop_if(|arrival| arrival.0 <= limit) {
                supplied += arrived;
            }
            used += quantity;
            exceeds(used, supplied)
        })?;
        let users: Vec<OperationId> = users[..=last].iter().map(|&(user, _)| user).collect();
        let (limits, time) = (Limits::on(problem, &users), problem.plant().moment_text(start(users[last])));
        let cause = Some(limits.text()).filter(|text| !text.is_empty()).map(|text| format!(", to keep {text}"));
        let (missing, (used, supplied)) = (number(used - supplied), distinct_numbers(used, supplied));
        let text = format!(
            "{} is short by {missing} at {time}: {} must have taken {used} by then{}, but at most {supplied} can be there",
            item.name,
            names(problem, &users),
            cause.unwrap_or_default()
        );
        Some(Reason { text, advice: limits.advice() })
    };
    by_item(problem, |operation| &operation.uses).into_iter_enumerated().filter_map(reason).collect()
}
