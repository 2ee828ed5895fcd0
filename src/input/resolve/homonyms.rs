//! A declared name wins over a keyword that came later. The parser keeps both readings of such a line.

use crate::input::statement::{Clauses, Details, MachineTerm, Selection, SetupSource, Statement, StatementKind, Word};
use crate::input::text::names::Names;
use crate::input::text::reporter::Reporter;

/// Takes the reading as names wherever all of them are declared.
pub fn settle(statements: &mut [Statement], reporter: &mut Reporter) {
    if !statements.iter().any(has_two_readings) {
        return;
    }
    let (machines, orders) = declared(statements);
    let are_machines = |words: &[&Word]| words.iter().all(|word| machines.mentions(&word.text));
    let mut settle_after = |clauses: &mut Clauses| {
        let are_orders = |other: &Clauses| other.after.iter().all(|word| orders.mentions(&word.text));
        if let Some(fault) = clauses.fault_as_keyword.take().filter(|_| !are_orders(clauses)) {
            reporter.error(*fault);
            *clauses = Clauses { volume: Some(0.0), ..Clauses::default() };
        }
        clauses.as_names.take().filter(|other| are_orders(other)).map(|other| *clauses = *other).is_some()
    };
    for Statement { kind, .. } in statements {
        match kind {
            StatementKind::Order(line) => _ = settle_after(&mut line.clauses),
            StatementKind::Product(line) => {
                let is_all_names = settle_after(&mut line.clauses);
                if is_all_names {
                    line.details = Details::default();
                }
            }
            StatementKind::Tech(line) => {
                let is_all_machines = are_machines(&MachineTerm::names(&line.as_machines));
                if is_all_machines && !line.as_machines.is_empty() {
                    (line.machines, line.needs) = (std::mem::take(&mut line.as_machines), Vec::new());
                }
            }
            StatementKind::Setup { machines: Selection::Named(named), source } => {
                if let SetupSource::By { keyword: Some(keyword), attribute, change } = source
                    && are_machines(&[keyword, attribute])
                {
                    named.extend([keyword.clone(), attribute.clone()]);
                    *source = SetupSource::Pairs(change.clone());
                }
            }
            _ => {}
        }
    }
}

fn has_two_readings(statement: &Statement) -> bool {
    let is_open = |clauses: &Clauses| clauses.as_names.is_some() || clauses.fault_as_keyword.is_some();
    match &statement.kind {
        StatementKind::Order(line) => is_open(&line.clauses),
        StatementKind::Product(line) => is_open(&line.clauses),
        StatementKind::Tech(line) => !line.as_machines.is_empty(),
        StatementKind::Setup { source: SetupSource::By { keyword, .. }, .. } => keyword.is_some(),
        _ => false,
    }
}

/// The machines, and all that may follow `after`.
fn declared(statements: &[Statement]) -> (Names<()>, Names<()>) {
    let (mut machines, mut orders) = (Names::default(), Names::default());
    let add = |names: &mut Names<()>, word: &Word| _ = names.insert(&word.text, ());
    for statement in statements {
        match &statement.kind {
            StatementKind::Machines(words) => words.iter().for_each(|word| add(&mut machines, word)),
            StatementKind::Skipped { labels, .. } => labels.iter().for_each(|word| add(&mut orders, word)),
            StatementKind::Order(line) => add(&mut orders, &line.name),
            StatementKind::Product(line) => add(&mut orders, &line.name),
            _ => {}
        }
    }
    (machines, orders)
}
