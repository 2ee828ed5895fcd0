//! What follows `on`, as one set of machines for each choice.

use std::collections::HashSet;

use super::scope::Scope;
use crate::input::statement::{MachineTerm, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::reporter::Reporter;
use crate::plant::MachineId;
use crate::wording::excerpt;

/// Over all choices of one line, so that no line can exhaust memory.
const MOST_HELD: usize = 2_000_000;
const TOO_MANY: &str = "this line has too many choices of machines";

/// One way to meet a `tech` line.
#[derive(Debug, Clone, Default)]
pub struct MachineChoice {
    pub held: Vec<MachineId>,
    /// Those of `held` that stand beside an `or`.
    pub chosen: Vec<MachineId>,
}

/// `None` after a fault.
pub fn expand(terms: &[MachineTerm], scope: &Scope, reporter: &mut Reporter) -> Option<Vec<MachineChoice>> {
    let as_keyword = |term: &'_ MachineTerm| match term {
        MachineTerm::Or(word) if !scope.machines.mentions(&word.text) => Some(word.clone()),
        _ => None,
    };
    let Some(or) = terms.iter().find_map(as_keyword) else { return all_of(terms, scope, reporter) };
    let sides: Vec<&[MachineTerm]> = terms.split(|term| as_keyword(term).is_some()).collect();
    if let Some(side) = sides.iter().find(|side| side.len() != 1) {
        reporter.error(misplaced(&or, side));
        return None;
    }
    let (mut choices, mut held) = (Vec::new(), 0);
    for side in sides {
        let more = all_of(side, scope, reporter)?;
        held += more.iter().map(|choice| choice.held.len()).sum::<usize>();
        if held > MOST_HELD {
            reporter.error(Fault::new(&or.span, TOO_MANY));
            return None;
        }
        choices.extend(more);
    }
    let mut seen = HashSet::new();
    if !choices.iter().all(|choice| seen.insert(&choice.held)) {
        reporter.error(Fault::new(&or.span, "this choice is listed twice"));
        return None;
    }
    Some(choices.into_iter().map(|MachineChoice { held, .. }| MachineChoice { chosen: held.clone(), held }).collect())
}

fn misplaced(or: &Word, side: &[MachineTerm]) -> Fault {
    if side.is_empty() {
        return Fault::new(&or.span, format!("`{}` needs a machine on each side", or.text));
    }
    Fault::new(&or.span, "it is not clear which machines this choice is between")
        .help("write `Mixer (L1 or L2)`, `(Mixer L1) or L2`, or `L1 or L2 or L3`")
}

/// Each way to hold one choice of every term.
fn all_of(terms: &[MachineTerm], scope: &Scope, reporter: &mut Reporter) -> Option<Vec<MachineChoice>> {
    let mut named = HashSet::new();
    let parts: Vec<_> = terms.iter().map(|term| one_term(term, &mut named, scope, reporter)).collect();
    let mut choices = vec![MachineChoice::default()];
    for part in parts {
        let part = part?;
        let widest = choices.iter().map(|choice| choice.held.len()).max().unwrap_or(0) + part[0].held.len();
        if choices.len() * part.len() * widest > MOST_HELD {
            reporter.error(Fault::new(&terms[0].span(), TOO_MANY));
            return None;
        }
        choices = match &part[..] {
            [only] => choices.into_iter().map(|choice| choice.and(only)).collect(),
            _ => choices.iter().flat_map(|choice| part.iter().map(|more| choice.clone().and(more))).collect(),
        };
    }
    Some(choices)
}

fn one_term(
    term: &MachineTerm,
    named: &mut HashSet<MachineId>,
    scope: &Scope,
    reporter: &mut Reporter,
) -> Option<Vec<MachineChoice>> {
    let word = match term {
        MachineTerm::Group(terms) => return expand(terms, scope, reporter),
        MachineTerm::Name(word) | MachineTerm::Or(word) => word,
    };
    let machine = scope.machine(word, reporter)?;
    if !named.insert(machine) {
        reporter.error(Fault::new(&word.span, format!("machine `{}` is listed twice", excerpt(&word.text))));
        return None;
    }
    Some(vec![MachineChoice { held: vec![machine], chosen: Vec::new() }])
}

impl MachineChoice {
    fn and(mut self, other: &Self) -> Self {
        self.held.extend(&other.held);
        self.chosen.extend(&other.chosen);
        self
    }
}
