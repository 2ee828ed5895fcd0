//! Expanding families, which may hold each other, to technologies.

use super::scope::{Label, Scope};
use crate::input::statement::{Statement, StatementKind, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::reporter::Reporter;
use crate::plant::Plant;
use crate::wording::excerpt;

const MOST_FAMILIES: usize = 2_000;

pub fn declare(statements: &[Statement], plant: &Plant, scope: &mut Scope, reporter: &mut Reporter) {
    // The names of lines with choices are there already.
    let first = scope.families.len();
    let mut written: Vec<(&Word, &[Word])> = Vec::new();
    for statement in statements {
        if let StatementKind::Family { name, members } = &statement.kind {
            if written.len() == MOST_FAMILIES {
                reporter.error(Fault::new(&name.span, format!("a plant may have {MOST_FAMILIES} families at most")));
                break;
            }
            scope.declare(name, Label::Family(first + written.len()), reporter);
            written.push((name, members));
        }
    }
    declare_skipped(statements, scope);
    let members: Vec<Vec<Label>> = written
        .iter()
        .map(|(_, words)| words.iter().filter_map(|word| scope.label(word, reporter)).collect())
        .collect();
    scope.families.resize(first + written.len(), Vec::new());
    let mut is_done = vec![false; written.len()];
    let is_ready = |family: usize, is_done: &[bool]| {
        !is_done[family]
            && members[family]
                .iter()
                .all(|label| !matches!(*label, Label::Family(inner) if inner >= first && !is_done[inner - first]))
    };
    while let Some(family) = (0..written.len()).find(|&family| is_ready(family, &is_done)) {
        let mut is_member = vec![false; plant.techs.len()];
        for tech in members[family].iter().flat_map(|&label| scope.techs(label, plant)) {
            is_member[tech.index()] = true;
        }
        scope.families[first + family] = plant.techs.indices().filter(|tech| is_member[tech.index()]).collect();
        is_done[family] = true;
    }
    for ((name, _), _) in written.iter().zip(is_done).filter(|(_, is_done)| !is_done) {
        let message = format!("family `{}` leads to a circle of families that hold each other", excerpt(&name.text));
        reporter.error(Fault::new(&name.span, message));
    }
}

/// Statements may name a product that is not ordered this time. Any other use of its name wins.
fn declare_skipped(statements: &[Statement], scope: &mut Scope) {
    for statement in statements {
        let StatementKind::Skipped { labels, machines } = &statement.kind else { continue };
        machines.iter().for_each(|name| _ = scope.skipped_machines.insert(&name.text, ()));
        for (position, name) in labels.iter().enumerate() {
            if !scope.labels.mentions(&name.text) && !scope.means_clean(name) {
                scope.labels.insert(&name.text, Label::Skipped(position));
            }
        }
    }
}
