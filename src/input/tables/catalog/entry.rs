//! What the tables know of one product.

use std::collections::HashSet;

use crate::input::statement::{MachineTerm, Word};
use crate::input::tables::fields::Field;
use crate::input::tables::record::Record;
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::{listing, loose_form};
use crate::wording::excerpt;

pub struct Entry {
    pub name: Word,
    /// Whether it is in the plant: declared by a statement, or by a table for its orders or as an initial state.
    pub is_declared: bool,
    /// Whether a row of rates names it, if only to say that it has none.
    pub is_listed: bool,
    pub may_pause: Option<(bool, Word)>,
    pub family: Option<Word>,
    /// Where its steps are of different families: each family, and its step as `Cola.Mix`.
    pub step_families: Vec<(Word, Word)>,
    /// Each step's number, or whatever else its column says, and its name.
    pub steps: Vec<(String, String)>,
    /// Those that its technologies hold, in their loose form.
    pub machines: HashSet<String>,
    /// Whether it stands for the routing of one order, and the product that this order is for.
    pub is_job: bool,
    pub job_of: Option<Word>,
}

impl Entry {
    pub fn new(name: Word) -> Self {
        let (may_pause, family, step_families, steps, machines, job_of) = Default::default();
        Self {
            name,
            is_declared: false,
            is_listed: false,
            may_pause,
            family,
            step_families,
            steps,
            machines,
            is_job: false,
            job_of,
        }
    }

    pub fn uses(&self, machine: &str) -> bool {
        self.machines.contains(&loose_form(machine))
    }

    pub fn hold(&mut self, machines: &[MachineTerm]) {
        self.machines.extend(MachineTerm::names(machines).into_iter().map(|machine| loose_form(&machine.text)));
    }

    /// The step that a row names by its name or its number.
    pub fn step_of(&self, record: Record<'_>) -> Result<Option<Word>, Fault> {
        let Some(word) = record.name(Field::Step)? else { return Ok(None) };
        let is_meant = |text: &str| {
            loose_form(text) == loose_form(&word.text)
                || text.parse().is_ok_and(|number: f64| word.text.parse() == Ok(number))
        };
        let steps = || self.steps.iter();
        let found = steps()
            .find(|(_, name)| *name == word.text)
            .or(steps().find(|(code, name)| is_meant(code) || is_meant(name)));
        match found {
            Some((_, name)) => Ok(Some(Word { text: name.clone(), ..word })),
            None if self.steps.is_empty() => Ok(None),
            None => {
                let message = format!("`{}` has no step `{}`", excerpt(&self.name.text), excerpt(&word.text));
                Err(Fault::new(&word.span, message)
                    .help(format!("it has {}", listing(steps().map(|(_, name)| &**name)))))
            }
        }
    }
}
