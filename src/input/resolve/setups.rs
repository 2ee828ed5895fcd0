//! Applying `setup` statements to a plant's machines. They are taken from the last to the first,
//! and a pair keeps the first setup that it gets: that shows which statements change nothing.

use std::collections::HashSet;

use super::grid::{Effect, Grid, Side};
use super::{Declared, SheetReader};
use crate::input::statement::{Matrix, Selection, SetupSource, Statement, StatementKind, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::reporter::Reporter;
use crate::wording::excerpt;

/// The pairs that all statements together may expand to; about a second's work.
const MOST_EXPANDED_PAIRS: usize = 500_000_000;

pub fn apply(statements: &[Statement], declared: &mut Declared, read_sheet: SheetReader, reporter: &mut Reporter) {
    let mut allowance = MOST_EXPANDED_PAIRS;
    let mut idle = Vec::new();
    for Statement { span, kind } in statements.iter().rev() {
        let StatementKind::Setup { machines, source } = kind else { continue };
        let machines = &declared.scope.select_machines(machines, declared.builder.plant(), reporter);
        let effect = match source {
            SetupSource::Pairs { from, to, both_ways, setup } => {
                let [from, to] = [from, to].map(|selection| declared.side(selection, reporter));
                let changeover = declared.timebase.changeover(*setup, span, reporter);
                Grid::of_pairs(from, to, *both_ways, changeover).apply(&mut declared.builder, machines, &mut allowance)
            }
            SetupSource::Matrix(matrix) => {
                declared.grid(matrix, reporter).apply(&mut declared.builder, machines, &mut allowance)
            }
            SetupSource::Sheet(table) => match read_sheet(table, machines, declared, reporter) {
                Some(pairs) => pairs.apply(&mut declared.builder, machines, &mut allowance),
                None => continue,
            },
            SetupSource::File(_) => unreachable!("a plant's tables are opened before it is built"),
        };
        let Some(effect) = effect else {
            let message = format!("the setup statements from here on expand to more than {MOST_EXPANDED_PAIRS} pairs");
            return reporter.error(Fault::new(span, message).help("use fewer wildcards, or one matrix"));
        };
        idle.extend(idle_warning(effect, span, source));
    }
    idle.into_iter().rev().for_each(|fault| reporter.warning(fault));
}

fn idle_warning(effect: Effect, span: &Span, source: &SetupSource) -> Option<Fault> {
    let (message, help) = match effect {
        Effect::NoPair if matches!(source, SetupSource::Sheet(table) if !table.line.is_setup_from) => {
            ("this table sets no changeover", "none of its rows is between two ordered products that share a machine")
        }
        Effect::NoPair => {
            ("this statement sets no pair", "a setup is between two different technologies that both use the machine")
        }
        Effect::Overridden => (
            "later statements override all that this one sets",
            "the last statement on a pair counts, so put general ones first",
        ),
        Effect::Sets => return None,
    };
    Some(Fault::new(span, message).help(help))
}

impl Declared {
    /// `*` does not include `clean`.
    fn side(&self, selection: &Selection, reporter: &mut Reporter) -> Side {
        let plant = self.builder.plant();
        let Selection::Named(words) = selection else {
            return Side { techs: plant.techs.indices().collect(), has_clean: false };
        };
        let named = words.iter().filter(|word| !self.scope.means_clean(word));
        let labels: HashSet<_> = named.filter_map(|word| self.scope.label(word, reporter)).collect();
        let mut techs: Vec<_> = labels.into_iter().flat_map(|label| self.scope.techs(label, plant)).collect();
        techs.sort();
        techs.dedup();
        Side { techs, has_clean: words.iter().any(|word| self.scope.means_clean(word)) }
    }

    fn grid(&self, matrix: &Matrix, reporter: &mut Reporter) -> Grid {
        let columns = self.sides(matrix.columns.iter(), "columns", reporter);
        let rows = self.sides(matrix.rows.iter().map(|row| &row.label), "rows", reporter);
        let mut cells = Vec::with_capacity(rows.len());
        for row in &matrix.rows {
            let convert = |cell: &Option<_>| self.timebase.changeover((*cell)?, &row.label.span, reporter);
            cells.push(row.cells.iter().map(convert).collect());
        }
        Grid { rows, columns, cells }
    }

    fn sides<'a>(&self, words: impl Iterator<Item = &'a Word>, noun: &str, reporter: &mut Reporter) -> Vec<Side> {
        let mut seen = HashSet::new();
        let side = |word: &Word| {
            let has_clean = self.scope.means_clean(word);
            let label = if has_clean { None } else { Some(self.scope.label(word, reporter)?) };
            if !seen.insert(label) {
                reporter.error(Fault::new(&word.span, format!("`{}` has two {noun}", excerpt(&word.text))));
                return None;
            }
            let techs = label.map_or(Vec::new(), |label| self.scope.techs(label, self.builder.plant()));
            Some(Side { techs, has_clean })
        };
        words.map(side).map(Option::unwrap_or_default).collect()
    }
}
